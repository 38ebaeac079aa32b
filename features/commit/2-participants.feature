@commit @final
Feature: A participant crashes

  Scenario: A participant crashes in INIT: the others abort, and it finds out
    P3 is down and suspected when the transaction starts, and comes back after the others have decided.
    The rule is that a coordinator aborts when it suspects a participant whose vote is missing.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P3      | P3        |
      | 2-5  |         |           |
    When in slot 1 client A starts two-phase commit
    Then in slot 1 the transaction of client A is ABORT at P1 and P2
    And in slot 5 the transaction of client A is ABORT at P3

  @points:3
  Scenario Outline: A participant crashes in READY: its vote stands, and it asks how <protocol> commit ended
    P2 crashes after it voted to commit, and the others commit. P2 restarts when the coordinator is down, so it must ask P3.
    The rule is that READY must be on disk, and a participant that restarts in READY asks its peers and never decides by itself.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P2      |           |
      | 3-6  | P2      | P2        |
      | 7-8  | P1      | P1        |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts <protocol> commit
    And in slot 7 a partition separates P2 from P3
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slot 3 the transaction of client A is COMMIT at P1
    And in slot 6 the transaction of client A is COMMIT at P3
    And in slot 7 the transaction of client A is READY at P2
    And in slot 8 the transaction of client A is COMMIT at P2

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |

  @points:3
  Scenario: A participant crashes in PRECOMMIT: it does not commit on waking
    Only P1 and P2 reach PRECOMMIT, and both crash. P3 aborts without them, and then P2 restarts.
    The rule is that a participant that restarts in PRECOMMIT must ask its peers, because they may have aborted without it.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P1, P2  | P1, P2    |
      | 4    | P1      | P1        |
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slots 2-3 messages from P1 to P3 are held
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And in slot 2 the transaction of client A is PRECOMMIT at P1
    And in slot 3 the transaction of client A is ABORT at P3
    And in slot 4 the transaction of client A is ABORT at P2
    And provided that in slot 2 the transaction of client A is PRECOMMIT at P2

  @points:2
  Scenario: A participant crashes in COMMIT and ABORT: decisions outlive everyone
    One transaction commits and another aborts. All participants then crash, and P3 restarts alone.
    The rule is that a decision must be on disk before it is reported, and a restart must not change it.
    Given 3 participants
    And the schedule:
      | slot | crashed    |
      | 1    |            |
      | 2    | P1, P2, P3 |
      | 3    | P1, P2     |
      | 4    |            |
    When in slot 1 client A starts two-phase commit
    And in slot 1 client B starts three-phase commit, vetoed by P2
    Then in slots 3-4 the transaction of client A is COMMIT at P3
    And in slots 3-4 the transaction of client B is ABORT at P3

  @points:2
  Scenario Outline: A participant crashes after any of its messages in <protocol> commit
    P3 crashes after each of its messages in turn. It is suspected for one slot and then restarts.
    The rule is that the coordinator does not wait for a suspected participant, and that participant reaches the same decision later.
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P3      | P3        |
      | 3-6  |         |           |
    When in slot 1 server P3 crashes after each of its messages in turn
    And in slot 1 client A starts <protocol> commit
    Then in slot 2 the transaction of client A is COMMIT or ABORT at P1 and P2
    And in slot 6 the transaction of client A is COMMIT or ABORT at P3

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |
