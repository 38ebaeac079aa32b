@commit
Feature: Seconds decide nothing
  Many real seconds pass here within one slot. Timeouts are counted in slots, so no timeout may come.

  @checkpoint @points:3
  Scenario: A vote that takes many seconds is still awaited
    The vote of P4 takes 12 real seconds, but no new slot begins. Lost replies make the coordinator repeat its calls to P2.
    The rule is that timeouts are counted in slots, so real seconds are never a reason to leave WAIT.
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
    P3 is READY and hears nothing for 12 real seconds, while the coordinator waits for P3 to confirm PRECOMMIT.
    The rule is that real seconds are never a reason to decide, and three-phase commit waits for PRECOMMIT at all unsuspected participants.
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

  @final @points:3
  Scenario: A new coordinator waits for every answer, however long that takes
    Only P4 gets PRECOMMIT before the coordinator crashes. The answer of P4 to the new coordinator takes 12 real seconds.
    The rule is that a new coordinator waits for the state of every participant that is not suspected and has not restarted.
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
