@commit @final
Feature: Timeouts, restarts and late messages

  @points:2
  Scenario: Calls that are cut, overtaken or lose their replies change nothing
    Four transactions run while links are cut, replies are lost and calls arrive in reverse order.
    The rule is that a participant never goes back to an earlier state or decides twice, even if messages arrive late or twice.
    Given 3 participants
    And 7 slots without faults
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slot 1 client B starts three-phase commit
    And in slot 2 the link from P1 and P3 to P2 is cut
    And in slot 3 calls from P1 to P2 and P3 lose their first reply
    And in slot 3 client C starts three-phase commit
    And in slot 4 calls from P1 to P3 are held, and then arrive last first
    And in slot 4 client D starts three-phase commit, vetoed by P2
    Then in slot 7 the transaction of client A is COMMIT or ABORT at P1, P2 and P3

  @points:2
  Scenario: A timeout counts from the transaction's own start
    Two transactions start in slots 5 and 6 while P3 is cut off, so their timeouts come in different slots.
    The rule is that a timeout in INIT or WAIT aborts a transaction when three slots have begun since that transaction entered the state.
    Given 3 participants
    And 10 slots without faults
    When in slots 5-10 a partition separates P3 from P1 and P2
    And in slot 5 client A starts two-phase commit
    And in slot 6 client B starts three-phase commit
    Then in slots 5-7 the transaction of client A is INIT or READY at P3
    And in slot 8 the transaction of client A is ABORT at P1
    And in slot 8 the transaction of client A is READY or ABORT at P3
    And in slots 6-8 the transaction of client B is WAIT at P1
    And in slot 9 the transaction of client B is ABORT at P1

  @points:2
  Scenario: A participant asks again, and a silent peer does not keep it from another
    P2 cannot reach the coordinator. At its first timeout it can ask only P3, which learns the decision later.
    The rule is that a participant must ask again or get a later answer, and a silent peer must not keep it from asking another.
    Given 3 participants
    And 9 slots without faults
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-9 a partition separates P1 from P2
    And in slots 2-4 messages from P1 to P3 are held
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slots 2-4 the transaction of client A is READY at P2 and P3
    And in slot 9 the transaction of client A is COMMIT at P2 and P3

  @points:3
  Scenario: One that has told a peer to abort does not vote to commit
    P2 wrongly suspects the coordinator and asks P3, which has not voted. The coordinator's vote request reaches P3 after that.
    The rule is that a peer that is asked before it has voted must really go to ABORT, so that it cannot vote to commit later.
    Given 3 participants
    And the schedule:
      | slot | suspicions     |
      | 1    |                |
      | 2-3  | P2 suspects P1 |
      | 4-7  |                |
    When in slots 1-2 messages from P1 to P3 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-3 a partition separates P1 from P2
    And in slot 2 messages from P3 to P1 and P2 are held
    And in slot 3 messages from P2 to P3 are held
    Then in slot 7 the transaction of client A is COMMIT or ABORT at P1, P2 and P3

  @points:2
  Scenario: Two coordinators of two-phase commit do not split it
    Wrong suspicions make several participants act as the coordinator of a two-phase commit at the same time.
    The rule is that in two-phase commit all participants decide alike, even if suspicions are wrong.
    Given 4 participants
    And the schedule:
      | slot | suspicions         |
      | 1    | P2 suspects P1     |
      | 2    | P3 suspects P1, P2 |
      | 3    | P1 suspects P4     |
    When in slot 1 a partition separates P1 from P2
    And in slot 1 client A starts two-phase commit
    And in slot 2 client B starts two-phase commit
    And in slot 2 messages from P4 to P1 are held
    And in slot 2 client C starts two-phase commit
    Then no rule is broken

  @points:2
  Scenario: The coordinator's own veto counts, and a participant may hear of a veto from a peer alone
    The coordinator itself vetoes two transactions. Two other requests reach only the coordinator at first, and P3 vetoes one.
    The rule is that a veto from any participant aborts the transaction, even from the coordinator or from one that the client has not reached.
    Given 3 participants
    And 3 slots without faults
    When in slots 1-2 the requests of client B reach only P1
    And in slots 1-2 the requests of client C reach only P1
    And in slot 1 client A starts two-phase commit, vetoed by P1
    And in slot 1 client B starts three-phase commit, vetoed by P3
    And in slot 1 client C starts three-phase commit
    And in slot 1 client D starts three-phase commit, vetoed by P1
    Then in slot 3 the transaction of client B is ABORT at P1, P2 and P3
    And in slot 3 the transaction of client C is COMMIT at P1, P2 and P3

  @points:2
  Scenario: A request that comes after a restart gets the stored decision
    The participants crash after a decision, and some client requests reach them only after they have restarted.
    The rule is that a transaction runs only once, so a request that arrives after a restart gets the decision from the disk.
    Given 3 participants
    And the schedule:
      | slot | crashed    |
      | 1-2  |            |
      | 3    | P1, P2, P3 |
      | 4-5  | P2, P3     |
      | 6    | P1, P2, P3 |
      | 7    |            |
    When in slots 1-4 the requests of client A reach only P1
    And in slot 1 messages from P2 and P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 1-4 the requests of client B reach only P2
    And in slot 2 server P1 crashes at once after 1 answer
    And in slot 2 client B starts two-phase commit, vetoed by P1
    Then in slot 7 the transaction of client A is COMMIT or ABORT at P1

  @points:3
  Scenario Outline: The coordinator restarts in <state> of <protocol> commit before anyone suspects it
    The coordinator crashes in the middle of a transaction and restarts. Nobody ever suspects it.
    The rule is that a restarted coordinator continues from its state on disk and the others ask at their timeouts, so that all decide alike.
    Given 3 participants
    And the schedule:
      | slot | crashed |
      | 1-2  |         |
      | 3    | P1      |
      | 4-8  |         |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts <protocol> commit
    And in slot 2 messages from <held> to <from> are held
    Then in slot 8 the transaction of client A is COMMIT or ABORT at P1, P2 and P3

    Examples:
      | state     | protocol    | held | from      |
      | WAIT      | two-phase   | P3   | P1        |
      | WAIT      | three-phase | P3   | P1        |
      | COMMIT    | two-phase   | P1   | P2 and P3 |
      | PRECOMMIT | three-phase | P1   | P2 and P3 |

  @points:3
  Scenario Outline: A participant restarts in READY of <protocol> commit before anyone suspects it
    P2 crashes in READY and restarts, and nobody suspects it. Its vote has arrived for one transaction and is lost for another.
    The rule is that a participant that restarts in READY asks its peers, and the coordinator must not wait for it forever.
    Given 3 participants
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | P2      |
      | 3-7  |         |
    When in slots 1-2 messages from P3 to P1 are held
    And in slot 1 client A starts <protocol> commit
    And in slot 1 messages from P2 to P1 are held
    And in slot 1 client B starts <protocol> commit
    Then in slot 7 the transaction of client A is COMMIT or ABORT at P1, P2 and P3
    And in slot 7 the transaction of client B is COMMIT or ABORT at P1, P2 and P3

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |

  @points:3
  Scenario: One that has restarted never takes over
    P2 crashes in READY, and P1 and P3 commit. P2 then restarts while both are down, and P3 returns only later.
    The rule is that a participant that has restarted since its vote only asks for the decision, and never becomes the new coordinator.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P2      | P2        |
      | 4-8  | P1, P3  | P1, P3    |
      | 9    | P1      | P1        |
      | 10   |         |           |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slot 3 the transaction of client A is COMMIT at P1 and P3
    And in slots 4-8 the transaction of client A is READY at P2
    And in slot 9 the transaction of client A is COMMIT at P2

  @points:3
  Scenario: The next one takes over from one that has restarted, and does not wait for it
    P1 and P2 crash while P2, P3 and P4 are READY. P2 restarts before anyone suspects it, so P3 must take over.
    The rule is that a participant must say that it has restarted since its vote, and then the next one in the config takes over.
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1, P2  | P1        |
      | 3-7  | P1      | P1        |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    Then provided that in slot 1 the transaction of client A is READY at P2, P3 and P4
    And in slot 7 the transaction of client A is ABORT at P2, P3 and P4

  @points:3
  Scenario Outline: All restart undecided, with <ahead> in PRECOMMIT
    All three participants crash undecided, with P1 in PRECOMMIT. P2 and P3 restart first, and P1 restarts four slots later.
    The rule is that restarted participants wait until every participant has restarted undecided, and then commit if one is in PRECOMMIT.
    Given 3 participants
    And the schedule:
      | slot | crashed    | suspected |
      | 1-2  |            |           |
      | 3    | P1, P2, P3 |           |
      | 4-7  | P1         | P1        |
      | 8-12 |            |           |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 to <behind> are held
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And provided that in slot 2 the transaction of client A is PRECOMMIT at <ahead>
    And in slots 4-7 the transaction of client A is READY or PRECOMMIT at P2 and P3
    And in slot 12 the transaction of client A is COMMIT at P1, P2 and P3

    Examples:
      | ahead     | behind    |
      | P1        | P2 and P3 |
      | P1 and P3 | P2        |

  @points:3
  Scenario: One that has answered a take-over no longer obeys the old coordinator
    P2 takes over, aborts and crashes before it tells P3. A delayed PRECOMMIT from the crashed P1 then reaches P3.
    The rule is that a participant that has answered a new coordinator no longer obeys the old coordinator.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-4  | P1      | P1        |
      | 5    | P1, P2  | P1        |
      | 6    | P1, P2  | P1, P2    |
      | 7-11 |         |           |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 to P2 are held
    And in slots 2-4 messages from P1 to P3 are held, and outlive their sender
    And in slot 3 messages from P3 to P2 are held
    And in slot 4 messages from P2 to P3 are held
    Then in slot 11 the transaction of client A is COMMIT or ABORT at P1, P2 and P3

  @points:3
  Scenario: A new coordinator brings the others to PRECOMMIT before it commits
    P2 gets PRECOMMIT and takes over while P3 and P4 are READY. It crashes when they have received only its request for their states.
    The rule is that a new coordinator that finds PRECOMMIT must bring the others to PRECOMMIT before it commits.
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-4  | P1      | P1        |
      | 5    | P1, P2  | P1, P2    |
      | 6-10 |         |           |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 to P3 and P4 are held
    And in slot 3 messages from P3 and P4 to P2 are held
    And in slot 4 messages from P2 to P3 and P4 are held
    Then in slot 5 the transaction of client A is COMMIT or ABORT at P3 and P4

  @points:3
  Scenario: A new coordinator crashes after any of its messages
    P1 crashes during a three-phase commit. P2 takes over, and crashes after each of its messages in turn.
    The rule is that if the new coordinator crashes too, the first participant that is not suspected and has not restarted takes over.
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P1      | P1        |
      | 4    | P1, P2  | P1, P2    |
      | 5-9  |         |           |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 to P2 and P3 are held
    And in slot 3 server P2 crashes at once after each of its messages in turn
    Then provided that in slot 1 the transaction of client A is READY at P2, P3 and P4
    And in slot 4 the transaction of client A is COMMIT or ABORT at P3 and P4

  @points:2
  Scenario: A participant that dies in the second phase is left out
    P5 votes to commit, but crashes and is suspected before it gets PRECOMMIT. It restarts one slot later.
    The rule is that a coordinator in PRECOMMIT does not wait for a participant that it suspects, and commits without it.
    Given 5 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P5      | P5        |
      | 4-8  |         |           |
    When in slot 1 messages from P5 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 to P5 are held
    And in slot 2 client B starts three-phase commit
    Then in slot 3 the transaction of client B is COMMIT or ABORT at P1, P2, P3 and P4
    And provided that in slot 1 the transaction of client A is READY at P2, P3, P4 and P5
    And in slot 3 the transaction of client A is COMMIT at P1, P2, P3 and P4
    And in slot 8 the transaction of client A is COMMIT at P5

  @points:2
  Scenario: A participant asks again at its second and its third timeout
    P3 cannot hear the coordinator. P2 does not know the decision when P3 first asks, and then restarts and forgets the question.
    The rule is that a timeout comes again after every three slots, and a READY participant asks its peers each time.
    Given 3 participants
    And the schedule:
      | slot | crashed |
      | 1-4  |         |
      | 5    | P2      |
      | 6-13 |         |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-13 messages from P1 to P3 are held
    And in slots 2-5 messages from P1 to P2 are held
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And provided that in slot 6 the transaction of client A is COMMIT at P2
    And in slot 13 the transaction of client A is COMMIT at P3

  @points:2
  Scenario: A participant takes over for a second time
    P2 takes over and is wrongly suspected, so P3 takes over. P3 crashes before it has decided, and P2 is trusted again.
    The rule is that the first participant that is not suspected and has not restarted takes over, even if it has led before.
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected | suspicions        |
      | 1    |         |           |                   |
      | 2    | P1      | P1        |                   |
      | 3    | P1      | P1        | P3, P4 suspect P2 |
      | 4-8  | P1, P3  | P1, P3    |                   |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slots 2-3 messages from P2 to P4 are held
    And in slot 3 messages from P3 to P4 are held
    Then in slot 8 the transaction of client A is ABORT at P2 and P4

  Scenario: A client is answered from a decision that was read from the disk
    P1 crashes in WAIT and aborts after its restart. The client reaches P1 again only after a second restart.
    The rule is that a decision is kept on disk, and a restarted participant answers a repeated request with it.
    Given 2 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1, P2  | P1, P2    |
      | 3    | P2      | P2        |
      | 4    | P1, P2  | P1, P2    |
      | 5-7  | P2      | P2        |
      | 8    |         |           |
    When in slot 1 messages from P2 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-4 the requests of client A reach only P2
    Then no rule is broken

  @points:2
  Scenario: After all have restarted, the one in PRECOMMIT counts its own state
    All participants restart undecided, and only P1 is in PRECOMMIT. P2 and P3 cannot hear each other, so P1 learns all states first.
    The rule is that if all have restarted undecided, they commit when any one is in PRECOMMIT, including the one that collects the states.
    Given 3 participants
    And the schedule:
      | slot | crashed    |
      | 1-2  |            |
      | 3    | P1, P2, P3 |
      | 4-14 |            |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 to P2 and P3 are held
    And in slots 4-9 a partition separates P2 from P3
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And provided that in slot 2 the transaction of client A is PRECOMMIT at P1
    And in slot 14 the transaction of client A is COMMIT at P1, P2 and P3
