@commit
Feature: Seconds decide nothing
  Real time passes here, and no slot begins meanwhile. So no timeout may come.

  @checkpoint @points:3
  Scenario: A vote that takes many seconds is still awaited
    Given 4 participants
    And 2 slots without faults
    And 12 real seconds pass in slot 1
    When in slot 1 messages from P4 to P1, P2 and P3 are held
    And in slot 1 calls from P1 to P2 lose their first reply
    And in slot 1 client A starts two-phase commit
    And in slot 1 client B starts three-phase commit
    Then in slot 1 the transaction of client A is WAIT at P1
    And in slot 1 the transaction of client B is WAIT at P1

  @checkpoint @points:3
  Scenario: READY and PRECOMMIT last for many seconds without a word
    Given 3 participants
    And 3 slots without faults
    And 12 real seconds pass in slot 2
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    And in slot 1 client B starts three-phase commit
    And in slot 2 messages from P1 and P2 to P3 are held
    And in slot 2 client C starts two-phase commit
    Then provided that in slot 1 the transaction of client A is READY at P2 and P3
    And provided that in slot 1 the transaction of client B is READY at P2 and P3
    And in slot 2 the transaction of client A is READY at P3
    And in slot 2 the transaction of client B is PRECOMMIT at P1
    And in slot 2 the transaction of client B is READY at P3
    And in slot 3 the transaction of client B is COMMIT at P1, P2 and P3
    And in slot 3 the transaction of client C is COMMIT at P1, P2 and P3

  # Only P4 reaches PRECOMMIT, and its answer to the new coordinator is slow.
  @final @points:3
  Scenario: A new coordinator waits for every answer, however long that takes
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-4  | P1      | P1        |
    And 12 real seconds pass in slot 3
    When in slot 1 messages from P4 to P1 are held
    And in slot 1 client A starts three-phase commit
    And in slot 1 client B starts two-phase commit
    And in slot 2 messages from P1 and P4 to P2 and P3 are held
    And in slot 3 messages from P4 to P2 and P3 are held
    Then provided that in slot 1 the transaction of client A is READY at P2, P3 and P4
    And provided that in slot 1 the transaction of client B is READY at P2, P3 and P4
    And in slot 3 the transaction of client B is READY at P2 and P3
    And provided that in slot 2 the transaction of client A is PRECOMMIT at P4
    And in slot 3 the transaction of client A is READY or PRECOMMIT at P2 and P3
    And in slot 4 the transaction of client A is COMMIT at P2, P3 and P4
