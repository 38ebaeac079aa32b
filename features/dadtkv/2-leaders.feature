@dadtkv @checkpoint @paxos
Feature: Epochs survive their leader

  @points:2
  Scenario: The next lease manager takes over from a crashed leader
    Given 1 transaction manager and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-5  | LM1     | LM1       |
    When in slot 1 client A writes x=1
    And in slot 3 client B reads x and writes y=2
    Then client B sees:
      | outcome | values |
      | commit  | x=1    |
    And answers are due in slot 5

  @points:2
  Scenario: Five lease managers lose two leaders in turn
    Given 1 transaction manager and 5 lease managers
    And the schedule:
      | slot | crashed  | suspected |
      | 1    |          |           |
      | 2-3  | LM1      | LM1       |
      | 4-6  | LM1, LM2 | LM1, LM2  |
    When in slot 1 client A writes x=1
    And in slot 2 client B writes y=2
    And in slot 4 client C writes z=3
    Then answers are due in slot 6
    And the final value of z is 3

  @points:2
  Scenario: 1 of 3 lease managers grants nothing
    Given 1 transaction manager and 3 lease managers
    And the schedule:
      | slot | crashed  | suspected |
      | 1-2  |          |           |
      | 3-5  | LM2, LM3 | LM2, LM3  |
    When in slot 1 client A writes x=1
    And in slot 3 client B writes y=2
    Then client A sees:
      | outcome |
      | commit  |
    And nothing commits at TM1 in slots 3-5

  @points:2
  Scenario: Lease managers that wrongly suspect their leader agree all the same
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | suspicions                              |
      | 1-4  | LM2 suspects LM1; LM3 suspects LM1, LM2 |
    When in slot 1 these happen at once:
      | client | operation        |
      | A      | write x=1 at TM1 |
      | B      | write y=2 at TM2 |
    And in slot 2 client C reads x, y at TM1
    Then answers are due in slot 4

  @points:3
  Scenario: An epoch that is chosen survives a leader that crashes at any point
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-6  | LM1     | LM1       |
    When in slot 1 client A writes a=1 at TM1
    And in slot 3 messages from LM1 to LM2 are held
    And in slots 3-4 messages from TM1 to LM2 are held
    And in slot 3 server LM1 crashes after each of its messages in turn
    And in slot 3 client B writes x=1 at TM1
    And in slot 4 client C writes y=2 at TM2
    Then the final value of x is 1
    And the final value of y is 2

  @points:3
  Scenario: A new leader adopts the list that its predecessor has sent out
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-4  |         |           |
      | 5-7  | LM1     | LM1       |
    When in slot 1 client A writes a=1 at TM1
    And in slots 3-4 messages from LM1 to LM2 are held
    And in slots 3-6 messages from TM1 to LM2 are held
    And in slot 3 messages from LM3 to LM1 are held
    And in slot 3 client B writes x=1 at TM1
    And in slot 4 messages from LM1 to LM3 are held
    And in slot 5 client C writes y=2 at TM2
    Then the final value of x is 1
    And the final value of y is 2

  @points:3
  Scenario: A leader that is cut off from the others sends no epoch
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-6  | LM1       |
    When in slot 1 client A writes a=1 at TM1
    And in slots 3-6 a partition separates LM1 from LM2 and LM3
    And in slots 3-5 messages from TM1 to LM2 and LM3 are held
    And in slot 3 client B writes x=1 at TM1
    And in slot 4 client C writes y=2 at TM2
    Then the final value of x is 1
    And the final value of y is 2
