@commit @checkpoint
Feature: Votes and decisions

  Scenario Outline: Five parties buy an air ticket by <protocol> commit
    Given the participants are Terminal, User, Bank, Agency and Airline
    When in slot 1 client A starts <protocol> commit
    And in slot 1 client B starts <protocol> commit, vetoed by Airline
    And in slot 1 client C starts <protocol> commit, vetoed by Terminal and Bank
    Then in slot 1 the transaction of client A is COMMIT at Terminal, User, Bank, Agency and Airline
    And in slot 1 the transaction of client B is ABORT at Terminal, User, Bank, Agency and Airline
    And in slot 1 the transaction of client C is ABORT at Terminal, User, Bank, Agency and Airline

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |

  Scenario: Transactions that overlap are decided each on its own
    Given 3 participants
    When in slot 1 these happen at once:
      | client | operation        | times |
      | A      | 2pc              | 5     |
      | B      | 3pc              | 5     |
      | C      | 3pc vetoed by P3 | 5     |
    Then in slot 1 the transaction of client B is COMMIT at P1, P2 and P3
    And in slot 1 the transaction of client C is ABORT at P1, P2 and P3

  Scenario: A request that comes again is not run again
    Given 3 participants
    When in slot 1 the requests of client A are sent twice
    And in slot 1 client A starts two-phase commit
    And in slot 2 the requests of client B are sent again after their answer
    And in slot 2 client B starts two-phase commit
    Then in slot 2 the transaction of client B is COMMIT at P1, P2 and P3

  @points:2
  Scenario: The coordinator waits for a late vote
    Given 3 participants
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    Then in slot 1 the transaction of client A is WAIT at P1
    And in slot 2 the transaction of client A is COMMIT at P1, P2 and P3
    And provided that in slot 1 the transaction of client A is READY at P2 and P3

  Scenario: A late veto is still a veto
    Given 5 participants
    When in slot 1 messages from P5 to P1 are held
    And in slot 1 client A starts two-phase commit, vetoed by P5
    Then in slot 2 the transaction of client A is ABORT at P1, P2, P3, P4 and P5
    And provided that in slot 1 the transaction of client A is READY or ABORT at P2, P3 and P4

  Scenario: The coordinator gives up on a vote after three slots
    Given 3 participants
    When in slots 1-5 a partition separates P3 from P1 and P2
    And in slot 1 client A starts two-phase commit
    Then in slots 1-3 the transaction of client A is WAIT at P1
    And in slot 4 the transaction of client A is ABORT at P1 and P2

  @points:3
  Scenario Outline: A READY participant outwaits its time-out in <protocol> commit
    Given 3 participants
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts <protocol> commit
    And in slots 2-7 a partition separates P2 from P1 and P3
    Then provided that in slot 1 the transaction of client A is READY at P2
    And in slots 2-7 the transaction of client A is READY at P2

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |
