@commit @final
Feature: Other names and numbers

  @points:2
  Scenario: The config gives the order of participants, and their names do not
    The order of the participants is P9, P10, P1, P100 and P2, and the first two crash one after the other.
    The rule is that the coordinator is the first unsuspected participant in the config, not the one with the lowest name.
    Given the participants are P9, P10, P1, P100 and P2
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P9      | P9        |
      | 4    | P9, P10 | P9, P10   |
    When in slot 1 client B starts two-phase commit, vetoed by P100
    And in slot 1 messages from P2 to P9 are held
    And in slot 1 client A starts three-phase commit
    And in slot 2 messages from P9 to P10, P1 and P100 are held
    And in slot 4 client C starts three-phase commit
    Then in slot 1 the transaction of client A is WAIT at P9
    And in slot 3 the transaction of client A is COMMIT or ABORT at P10, P1, P100 and P2
    And in slot 4 the transaction of client C is ABORT at P1, P100 and P2

  @points:2
  Scenario: Transaction 11 of client A is not transaction 1 of client A1, and 70 decisions outlast a restart
    Transaction 11 of client A and transaction 1 of client A1 both give "A11" if joined as text. All restart after 72 decisions.
    The rule is that each serial runs once and keeps its own decision, so its client and its number must be kept as two separate values.
    Given 3 participants
    And the schedule:
      | slot | crashed    |
      | 1    |            |
      | 2    | P1, P2, P3 |
      | 3    |            |
    When in slot 1 client A1 starts two-phase commit, vetoed by P2
    And in slot 1 these happen at once:
      | client | operation | times |
      | A      | 2pc       | 12    |
      | B      | 3pc       | 58    |
    And in slot 1 client A1 starts three-phase commit, vetoed by P3
    And in slot 3 client A starts two-phase commit
    Then in slot 3 the transaction of client A1 is ABORT at P1, P2 and P3
    And answers are due in slot 3

  Scenario: One participant decides alone
    There is only one participant, so it is the coordinator and has no peers to wait for.
    The rule is that the coordinator votes too, and it goes on as soon as it has all votes, even if its own is the only one.
    Given 1 participant
    When in slot 1 client A starts two-phase commit
    And in slot 1 client B starts three-phase commit
    And in slot 1 client C starts three-phase commit, vetoed by P1
    Then in slot 1 the transaction of client A is COMMIT at P1
    And in slot 1 the transaction of client B is COMMIT at P1
    And in slot 1 the transaction of client C is ABORT at P1
