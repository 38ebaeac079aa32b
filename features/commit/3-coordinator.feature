@commit @final
Feature: The coordinator crashes

  Scenario: The coordinator crashes in INIT: the next is elected, and cannot get all votes
    P1 is down and suspected when the transaction starts, so P2 is the coordinator and the vote of P1 is missing.
    The rule is that the first participant that is not suspected coordinates, and it aborts if a suspected participant has not voted.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P1      | P1        |
    When in slot 1 client A starts two-phase commit
    Then in slot 1 the transaction of client A is ABORT at P2 and P3

  @points:3
  Scenario Outline: The coordinator crashes in WAIT, with all others READY: <protocol> commit <does>
    The coordinator crashes in WAIT after all others have voted to commit, and restarts five slots later.
    The rule is that when all who remain are READY, two-phase commit waits, but three-phase commit elects a new coordinator that aborts.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-6  | P1      | P1        |
      | 7-10 |         |           |
    When in slots 1-2 messages from P3 to P1 are held
    And in slot 1 client A starts <protocol> commit
    Then in slot 7 the transaction of client A is COMMIT or ABORT at P1
    And in slot 10 the transaction of client A is COMMIT or ABORT at P2 and P3
    And provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slots 2-6 the transaction of client A is <state> at P2 and P3

    Examples:
      | protocol    | does    | state |
      | two-phase   | blocks  | READY |
      | three-phase | decides | ABORT |

  @points:2
  Scenario: The coordinator crashes in WAIT, with one that has not voted: it frees the others
    The coordinator of a two-phase commit crashes when P2 is READY and P3 has not been asked for its vote.
    The rule is that a READY participant asks its peers when it suspects the coordinator, and a peer that has not voted aborts and says so.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1      | P1        |
    When in slots 1-2 messages from P1 to P3 are held
    And in slot 1 client A starts two-phase commit
    Then provided that in slot 1 the transaction of client A is READY at P2
    And provided that in slot 1 the transaction of client A is INIT at P3
    And in slot 2 the transaction of client A is ABORT at P2 and P3

  @points:2
  Scenario: The coordinator crashes in COMMIT, with one that has heard: it tells the others
    The coordinator of a two-phase commit decides COMMIT and crashes. Only P4 has received the decision.
    The rule is that a READY participant asks all its peers when it suspects the coordinator, and a peer that has decided tells it.
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P1      | P1        |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slots 2-3 messages from P1 to P2 and P3 are held
    And in slot 2 messages from P4 to P2 and P3 are held
    Then provided that in slot 1 the transaction of client A is READY at P2, P3 and P4
    And in slot 2 the transaction of client A is COMMIT at P1
    And in slot 3 the transaction of client A is READY or COMMIT at P2 and P3
    And provided that in slot 2 the transaction of client A is COMMIT at P4
    And in slot 3 the transaction of client A is COMMIT at P2 and P3

  @points:3
  Scenario: The coordinator crashes in PRECOMMIT, with one that has heard: the new coordinator commits
    The coordinator crashes when P3 is in PRECOMMIT and P2 is still READY. P2 takes over.
    The rule is that a new coordinator collects the states, and if one is PRECOMMIT, it brings the others to PRECOMMIT and commits.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P1      | P1        |
      | 4    |         |           |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slots 2-3 messages from P1 to P2 are held
    Then in slot 3 the transaction of client A is COMMIT or ABORT at P2 and P3
    And provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slot 2 the transaction of client A is PRECOMMIT at P1
    And provided that in slot 2 the transaction of client A is PRECOMMIT at P3
    And in slot 3 the transaction of client A is COMMIT at P2 and P3
    And in slot 4 the transaction of client A is COMMIT at P1

  @points:3
  Scenario: A second new coordinator leaves out the state of one that has restarted
    Only P4 gets PRECOMMIT, and P1 and P4 crash. P2 aborts and crashes before it tells P3. P4 then restarts, and P3 takes over.
    The rule is that a new coordinator must not count the PRECOMMIT of a participant that has restarted since its vote.
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-4  | P1, P4  | P1, P4    |
      | 5    | P1, P2  | P1, P2    |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slots 2-3 messages from P1 to P2 and P3 are held
    And in slot 3 messages from P3 to P2 are held
    And in slots 4-5 messages from P2 to P3 are held
    Then provided that in slot 1 the transaction of client A is READY at P2, P3 and P4
    And provided that in slot 2 the transaction of client A is PRECOMMIT at P1 and P4
    And provided that in slot 4 the transaction of client A is ABORT at P2
    And in slot 5 the transaction of client A is ABORT at P3 and P4

  @points:2
  Scenario Outline: The coordinator crashes after any of its messages in <protocol> commit
    The coordinator crashes after each of its messages in turn. It is suspected for one slot and then restarts.
    The rule is that a state is on disk before it is acted on, so that all participants reach the same decision wherever the crash comes.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1      | P1        |
      | 3-6  |         |           |
    When in slot 1 server P1 crashes after each of its messages in turn
    And in slot 1 client A starts <protocol> commit
    Then in slot 2 the transaction of client A is <meanwhile> at P2 and P3
    And in slot 6 the transaction of client A is COMMIT or ABORT at P1, P2 and P3

    Examples:
      | protocol    | meanwhile                |
      | two-phase   | READY or COMMIT or ABORT |
      | three-phase | COMMIT or ABORT          |

  @points:2
  Scenario: Three-phase commit splits when a partition looks like a crash
    A partition separates P1 in PRECOMMIT and P2 from P3 and P4 in READY. Here a correct three-phase commit gives two different decisions.
    The rule is that a coordinator leaves out those that it suspects, so the side with PRECOMMIT commits and the side with only READY aborts.
    Given 4 participants
    And the schedule:
      | slot | suspicions                                                                                 |
      | 1-2  |                                                                                            |
      | 3    | P1 suspects P3 and P4; P2 suspects P3 and P4; P3 suspects P1 and P2; P4 suspects P1 and P2 |
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P1 and P2 to P3 and P4 are held
    And in slot 3 a partition separates P1 and P2 from P3 and P4
    Then provided that in slot 1 the transaction of client A is READY at P2, P3 and P4
    And in slot 2 the transaction of client A is PRECOMMIT at P1
    And in slot 3 the transaction of client A is COMMIT at P1 and P2
    And in slot 3 the transaction of client A is ABORT at P3 and P4
