@dadtkv @final @suspicions
Feature: Suspicions may be wrong

  Background:
    Given 3 transaction managers and 3 lease managers

  @points:2
  Scenario: Everyone is answered although all suspect a manager that is alive
    Given the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-7  | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slot 3 client B reads x and writes y=2 at TM2
    And in slot 5 client C reads x, y at TM1
    Then client B sees:
      | outcome | values |
      | commit  | x=1    |
    And answers are due in slot 7

  @points:3
  Scenario: A suspect that is cut off neither commits nor answers a stale read
    Given the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-10 | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-10 a partition separates TM1 from TM2, TM3, LM1, LM2 and LM3
    And in slot 3 client B writes x=2 at TM2
    And in slot 10 client C reads x at TM1
    Then answers are due in slot 9
    And client B sees:
      | outcome |
      | commit  |
    And nothing commits at TM1 in slots 3-10

  @points:3
  Scenario: The write of a suspect whose lease was taken leaves no trace, or comes after
    Given the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-9  | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-9 a partition separates TM1 from TM2, TM3, LM1, LM2 and LM3
    And in slot 3 client B writes x=9, y=9 at TM1
    And in slot 3 client C reads x and writes x=2 at TM2
    Then client C sees:
      | slot                            | values |
      | 3 or 4 or 5 or 6 or 7 or 8 or 9 | x=1    |
    And the final value of y is 1 or 9

  @points:3
  Scenario: A lease is taken only after a majority has fenced its holder
    Given the schedule:
      | slot | suspicions       |
      | 1-2  |                  |
      | 3-6  | TM2 suspects TM1 |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-6 a partition separates TM1 from TM2, LM1, LM2 and LM3
    And in slot 3 client B writes x=2 at TM2
    And in slot 6 client C reads x at TM1
    Then the final value of x is 2 or 1

  @points:3
  Scenario: A fence holds from the moment that it is promised
    Given the schedule:
      | slot | suspicions       |
      | 1-2  |                  |
      | 3-5  | TM2 suspects TM1 |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-5 a partition separates TM1 from TM2, LM1, LM2 and LM3
    And in slots 3-4 server TM2 freezes after each of its messages in turn
    And in slot 3 client B reads x at TM2
    And in slot 4 client C writes y=2 at TM1
    Then the final value of y is 1 or 2
