@dadtkv @checkpoint @epochs
Feature: Lease managers order requests in epochs
  A request is granted in the epoch of its own slot or of the next slot, so an answer may take one slot.

  Scenario Outline: <count> lease managers grant a lease
    One transaction manager asks for one lease, and there are no faults.
    The rule is that a request must be granted in the epoch of the slot in which it arrived, or in the epoch of the next slot.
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
    Three transaction managers ask for the same key, each in a different slot.
    The rule is that each request is granted once, in its own slot or the next, so the leases on a key follow the order of the epochs.
    Given 3 transaction managers and 3 lease managers
    And 6 slots without faults
    When in slot 1 client A writes x=1 at TM3
    And in slot 3 client B writes x=2 at TM1
    And in slot 5 client C writes x=3 at TM2
    Then the leases on x go to TM3, TM1 and TM2
    And the final value of x is 3

  @points:2
  Scenario: A slot has one epoch, which lists its requests in a fixed order
    Four transactions start in one slot, and their managers ask for leases in the reverse of the config order.
    The rule is that a leader starts at most one epoch per slot, and sorts its requests by the managers' config order and then by number.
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
    A request reaches LM2 only after it was granted. LM2 then becomes the leader.
    The rule is that an epoch holds only requests that are in no earlier epoch.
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
    The connections break while lease requests and epochs are still on their way.
    The rule is that requests and decided epochs must reach their receivers, so the sender retries until it gets a reply.
    Given 2 transaction managers and 3 lease managers
    And 4 slots without faults
    And the servers' connections break at the start of slot 2
    When in slot 1 messages from TM1 to LM1, LM2 and LM3 are held
    And in slot 1 messages from LM1, LM2 and LM3 to TM2 are held
    And in slot 1 client A writes x=1 at TM1
    And in slot 1 client B writes y=2 at TM2
    Then answers are due in slot 4
    And the final value of x is 1
