@commit @final
Feature: Timeouts, restarts and late messages

  @points:2
  Scenario: Calls that are cut, overtaken or lose their replies change nothing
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

  # At its first timeout P2 can only ask P3, which does not know either. P1 stays silent towards it.
  @points:2
  Scenario: A participant asks again, and a silent peer does not keep it from another
    Given 3 participants
    And 9 slots without faults
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-9 a partition separates P1 from P2
    And in slots 2-4 messages from P1 to P3 are held
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slots 2-4 the transaction of client A is READY at P2 and P3
    And in slot 9 the transaction of client A is COMMIT at P2 and P3

  # P2 asks P3 before P1 does, and P1 hears nothing of that.
  @points:3
  Scenario: One that has told a peer to abort does not vote to commit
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

  # P1 and P3 go on to commit. P2 is back alone, and then with P1 dead and P3 cut off.
  @points:3
  Scenario: One that has restarted never takes over
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P2      | P2        |
      | 4-8  | P1, P3  | P1, P3    |
      | 9    | P1      | P1        |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slot 3 the transaction of client A is COMMIT at P1 and P3
    And in slots 4-8 the transaction of client A is READY at P2
    And in slot 9 the transaction of client A is COMMIT at P2

  @points:3
  Scenario: The next one takes over from one that has restarted, and does not wait for it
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

  # P2 takes over and aborts, and crashes before P3 hears of that. Then the dead P1's message reaches P3.
  @points:3
  Scenario: One that has answered a take-over no longer obeys the old coordinator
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

  # P2 alone has PRECOMMIT and takes over. It crashes before P3 and P4 hear more than its question.
  @points:3
  Scenario: A new coordinator brings the others to PRECOMMIT before it commits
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

  # P2 does not know the outcome at the first timeout of P3, and then forgets who has asked.
  @points:2
  Scenario: A participant asks again at its second and its third timeout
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

  # P3 takes over from P2, which is wrongly suspected, and crashes before it has decided.
  @points:2
  Scenario: A participant takes over for a second time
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

  # P1 aborts in its second life, and the client reaches it only in its third.
  Scenario: A client is answered from a decision that was read from the disk
    Given 2 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1, P2  | P1, P2    |
      | 3    | P2      | P2        |
      | 4    | P1, P2  | P1, P2    |
      | 5    | P2      | P2        |
    When in slot 1 messages from P2 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-4 the requests of client A reach only P2
    Then no rule is broken

  # P2 and P3 cannot hear each other, so P1 is the first to know the states of all.
  @points:2
  Scenario: After all have restarted, the one in PRECOMMIT counts its own state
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
