@dadtkv @checkpoint @epochs
Feature: Lease managers order requests in epochs
  A request is in its own slot's epoch or in the next one's, so an answer may take a slot.

  Scenario Outline: <count> lease managers grant a lease
    Given 1 transaction manager and <count> lease managers
    And 2 slots without faults
    When in slot 1 client A writes x=1
    Then client A sees:
      | slot   | outcome |
      | 1 or 2 | commit  |
    And the leases on x go to TM1

    Examples:
      | count |
      | 1     |
      | 3     |
      | 5     |

  @points:2
  Scenario: Leases on a key are granted in the order of their epochs
    Given 3 transaction managers and 3 lease managers
    And 6 slots without faults
    When in slot 1 client A writes x=1 at TM3
    And in slot 3 client B writes x=2 at TM1
    And in slot 5 client C writes x=3 at TM2
    Then the leases on x go to TM3, TM1 and TM2
    And the final value of x is 3

  @points:2
  Scenario: A slot has one epoch, which lists its requests in a fixed order
    Given 3 transaction managers and 3 lease managers
    And 3 slots without faults
    When in slot 1 client A writes a=1 at TM3
    And in slot 1 client B writes b=1 at TM3
    And in slot 1 client C writes c=1 at TM2
    And in slot 1 client D writes d=1 at TM1
    Then answers are due in slot 3
    And every epoch lists its leases in the order of the managers

  @points:2
  Scenario: A request that comes late to a lease manager is not granted again
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-6  | LM1     | LM1       |
    When in slots 1-2 messages from TM1 to LM2 are held
    And in slot 1 client A writes x=1 at TM1
    And in slot 4 client B writes y=2 at TM2
    Then answers are due in slot 6
    And the leases on x go to TM1
    And provided that answers come in slot 2

  Scenario: Requests and epochs that are lost with their connection are sent again
    Given 2 transaction managers and 3 lease managers
    And 4 slots without faults
    And the servers' connections break at the start of slot 2
    When in slot 1 messages from TM1 to LM1, LM2 and LM3 are held
    And in slot 1 messages from LM1, LM2 and LM3 to TM2 are held
    And in slot 1 client A writes x=1 at TM1
    And in slot 1 client B writes y=2 at TM2
    Then answers are due in slot 4
    And the final value of x is 1
