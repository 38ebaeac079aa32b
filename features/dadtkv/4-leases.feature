@dadtkv @final @leases
Feature: Leases are kept, used again and released

  Background:
    Given 3 transaction managers and 3 lease managers

  @points:2
  Scenario: A lease serves any number of transactions
    One manager runs four transactions on the same keys, and no other manager wants these keys.
    The rule is that a manager keeps its lease and uses it again until another lease is granted on one of its keys.
    Given 4 slots without faults
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 client A reads x and writes x=2 at TM1
    And in slot 3 client A reads x, y at TM1
    And in slot 4 client A writes y=3 at TM1
    Then client A sees:
      | slot   | values   |
      | 1 or 2 |          |
      | 3      | x=1      |
      | 3      | x=2, y=1 |
      | 4      |          |
    And the leases on x go to TM1

  @points:2
  Scenario: A residual lease is released to the manager that wants it
    TM1 still holds a lease but has no transaction running when TM2 asks for one of its keys.
    The rule is that a manager releases its lease when another is granted on one of its keys, even if it has no transaction to finish.
    Given 6 slots without faults
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 client B reads y and writes y=2 at TM2
    And in slot 5 client C reads x, y at TM1
    Then client B sees:
      | slot   | values |
      | 3 or 4 | y=1    |
    And client C sees:
      | slot   | values   |
      | 5 or 6 | x=1, y=2 |

  @points:2
  Scenario: A busy manager gives its lease up to one that waits
    TM1 keeps running transactions on x while TM2 waits for a lease on x.
    The rule is that a manager releases its lease when another is granted on one of its keys, even if more transactions arrive.
    Given 5 slots without faults
    When client A loops over these steps:
      | steps                         |
      | write x=1 at TM1; wait 100 ms |
    And in slot 3 client B reads x at TM2
    Then client B sees:
      | slot        | values |
      | 3 or 4 or 5 | x=1    |

  @points:3
  Scenario: Writes are applied in the order of their leases, not of their arrival
    TM1 writes x and then TM2 writes x, but TM3 gets the two writes in the opposite order.
    The rule is that replicas apply writes in the order of their leases, not in the order in which they arrive.
    Given 7 slots without faults
    When in slots 1-4 messages from TM1 to TM3 are held
    And in slot 1 client A writes x=1 at TM1
    And in slot 3 client B writes x=2 at TM2
    And in slot 6 client C reads x at TM3
    Then provided that answers come in slots 2 and 4
    And client C sees:
      | values |
      | x=2    |

  @points:3
  Scenario: Epochs that come late and out of order are all taken in, in their order
    TM3 gets the epochs of eight slots late and in reverse order, and then reads all keys.
    The rule is that a manager processes epochs by their numbers, so it keeps an epoch until all earlier ones have arrived.
    Given 11 slots without faults
    When in slots 1-8 calls from LM1, LM2 and LM3 to TM3 are held, and then arrive last first
    And in slot 1 client A writes a=1, x=1 at TM1
    And in slot 3 client B writes b=2, x=2 at TM2
    And in slot 5 client C writes c=3, x=3 at TM1
    And in slot 7 client D writes d=4, x=4 at TM2
    And in slot 10 client E reads a, b, c, d, x at TM3
    Then provided that answers come in slots 2, 4, 6 and 8
    And client E sees:
      | values                  |
      | a=1, b=2, c=3, d=4, x=4 |
