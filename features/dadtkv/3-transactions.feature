@dadtkv @final @transactions
Feature: Transactions

  Background:
    Given 3 transaction managers and 3 lease managers

  Scenario: A transaction reads first and then writes, and a key starts absent
    Given 4 slots without faults
    When in slot 1 client A reads x and writes x=1 at TM1
    And in slot 1 client A reads x and writes x=2, x=0 at TM1
    And in slot 1 client A reads x at TM1
    Then client A sees:
      | outcome | values   |
      | commit  | x=absent |
      | commit  | x=1      |
      | commit  | x=0      |

  Scenario: Keys are any text and values any 64-bit integers
    Given 4 slots without faults
    When in slot 1 client A writes a-key-name=-9223372036854775808, k2=9223372036854775807 at TM1
    And in slot 3 client B reads a-key-name, k2, K2 at TM2
    Then client B sees:
      | values                                                             |
      | a-key-name=-9223372036854775808, k2=9223372036854775807, K2=absent |

  Scenario: An empty transaction and a request for the status are answered
    When in slot 1 client A submits an empty transaction at TM2
    And in slot 1 client A asks for the status
    Then answers are due in slot 2

  @points:2
  Scenario: What one manager commits, the others read
    Given 6 slots without faults
    When in slot 1 client A writes x=1, y=2 at TM1
    And in slot 3 client B reads x and writes y=3 at TM2
    And in slot 5 client C reads x, y at TM3
    Then client B sees:
      | slot   | values |
      | 3 or 4 | x=1    |
    And client C sees:
      | slot   | values   |
      | 5 or 6 | x=1, y=3 |

  @points:2
  Scenario: A read needs its lease, and sees a write under a lease that is still held
    Given 7 slots without faults
    When in slot 1 client A reads x at TM2
    And in slot 3 client B writes x=1 at TM1
    And in slot 5 client C reads x at TM2
    Then client C sees:
      | values |
      | x=1    |

  @points:3
  Scenario: Transactions that want the same keys in different orders do not deadlock
    Given 4 slots without faults
    When in slot 1 these happen at once:
      | client | operation                        |
      | A      | read x and write y=1, z=1 at TM1 |
      | B      | read y and write z=2, x=2 at TM2 |
      | C      | read z and write x=3, y=3 at TM3 |
    Then answers are due in slot 4

  @points:3
  Scenario: Busy clients write the same values again and again
    Given 8 slots without faults
    When client A loops over these steps:
      | steps                                                         |
      | write x=1, y=1; wait 50 ms; read x and write y=2; wait 100 ms |
    And client B loops over these steps:
      | steps                                                 |
      | read x, y and write x=2; wait 70 ms; write y=1, own=1 |
    And clients C and D loop over these steps:
      | steps                             |
      | read x, y; wait 200 ms; write x=1 |
    Then no rule is broken
