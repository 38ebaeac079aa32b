@dadtkv @final @transactions
Feature: Transactions

  Background:
    Given 3 transaction managers and 3 lease managers

  Scenario: A transaction reads first and then writes, and a key starts absent
    Transactions read and write the same key, which has no value at first. One of them writes the key twice.
    The rule is that a transaction does its reads first and then its writes in order, and a key that was never written is absent, not 0.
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
    A client writes the smallest and the largest 64-bit integer. Another reads them, and also a key that differs only in case.
    The rule is that values are 64-bit integers that must be stored exactly, and keys are compared as exact text.
    Given 4 slots without faults
    When in slot 1 client A writes a-key-name=-9223372036854775808, k2=9223372036854775807 at TM1
    And in slot 3 client B reads a-key-name, k2, K2 at TM2
    Then client B sees:
      | values                                                             |
      | a-key-name=-9223372036854775808, k2=9223372036854775807, K2=absent |

  Scenario: An empty transaction and a request for the status are answered
    A client sends a transaction with no reads and no writes, and then asks every server for its status.
    The rule is that every transaction must be answered, even one without keys, and every server must answer Status.
    When in slot 1 client A submits an empty transaction at TM2
    And in slot 1 client A asks for the status
    Then answers are due in slot 2

  @points:2
  Scenario: What one manager commits, the others read
    Three transactions run one after another at different managers, and each reads what the earlier ones wrote.
    The rule is that a transaction needs leases on all its keys, including those that it only reads, and sees all earlier commits.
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
    TM2 reads x, then TM1 writes x, and then TM2 reads x again.
    The rule is that a read needs a lease too, and a manager must not use a lease again after it has released it.
    Given 7 slots without faults
    When in slot 1 client A reads x at TM2
    And in slot 3 client B writes x=1 at TM1
    And in slot 5 client C reads x at TM2
    Then client C sees:
      | values |
      | x=1    |

  @points:3
  Scenario: Transactions that want the same keys in different orders do not deadlock
    Three managers need the same three keys at the same time, and their transactions name the keys in different orders.
    The rule is that the epochs give every key its queue of leases in one common order, and a conflict is no reason to abort.
    Given 4 slots without faults
    When in slot 1 these happen at once:
      | client | operation                        |
      | A      | read x and write y=1, z=1 at TM1 |
      | B      | read y and write z=2, x=2 at TM2 |
      | C      | read z and write x=3, y=3 at TM3 |
    Then answers are due in slot 4

  @points:3
  Scenario: Busy clients write the same values again and again
    Four clients keep reading and writing the same two keys, and often write the same values.
    The rule is that one order of all committed transactions must respect real time and explain every value that was read.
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
