@boneybank @final @accounts
Feature: The bank keeps accounts
  Without faults the replicas behave as one bank.

  Background:
    Given 3 Boney servers and 3 bank servers

  Scenario: Deposit, withdraw and read
    When in slot 1 client 7 reads the balance
    And in slot 1 client 7 deposits 100
    And in slot 1 client 7 withdraws 30
    And in slot 1 client 8 reads the balance
    Then client 7 sees:
      | slot | operation   | value | balance |
      | 1    | read        |       | 0       |
      | 1    | deposit 100 |       | 100     |
      | 1    | withdraw 30 | 30    | 70      |
    And client 8 sees:
      | operation | balance |
      | read      | 70      |

  Scenario: A withdrawal that the balance does not cover returns 0 and the true balance
    When in slot 1 client 7 deposits 50
    And in slot 1 client 7 withdraws 50.01
    And in slot 1 client 7 withdraws 50
    And in slot 1 client 7 withdraws 1
    Then client 7 sees:
      | operation      | value | balance |
      | deposit 50     |       | 50      |
      | withdraw 50.01 | 0     | 50      |
      | withdraw 50    | 50    | 0       |
      | withdraw 1     | 0     | 0       |

  Scenario: Money is exact
    When in slot 1 client 7 deposits 0.1
    And in slot 1 client 7 deposits 0.2
    And in slot 1 client 7 withdraws 0.3
    And in slot 1 client 7 deposits 16777216
    And in slot 1 client 7 deposits 1.01
    Then client 7 sees:
      | operation        | value | balance     |
      | deposit 0.1      |       | 0.1         |
      | deposit 0.2      |       | 0.3         |
      | withdraw 0.3     | 0.3   | 0           |
      | deposit 16777216 |       | 16777216    |
      | deposit 1.01     |       | 16777217.01 |

  Scenario: Named accounts are kept apart
    When in slot 1 client 7 deposits 100 into alice
    And in slot 1 client 7 deposits 5 into bob
    And in slot 1 client 7 withdraws 50 from bob
    And in slot 1 client 7 reads the balance
    Then client 7 sees:
      | operation              | value | balance |
      | deposit 100 into alice |       | 100     |
      | deposit 5 into bob     |       | 5       |
      | withdraw 50 from bob   | 0     | 5       |
      | read                   |       | 0       |
    And the final balance of alice is 100

  Scenario: A request is named by its client and its number together
    When in slot 1 client 7 deposits 10
    And in slot 1 client 8 deposits 10
    And in slot 1 client 7 deposits 10
    And in slot 1 client 8 deposits 10
    Then client 8 sees:
      | operation  | balance |
      | deposit 10 | 20      |
      | deposit 10 | 40      |

  Scenario: A script loops, with its waits, until the last slot ends
    Given 3 slots without faults
    And each slot lasts 1000 ms
    When client 7 loops over the script:
      """
      D 10.5
      W 4
      S 1400
      """
    Then client 7 sees:
      | slot | operation    | balance |
      | 1    | deposit 10.5 | 10.5    |
      | 1    | withdraw 4   | 6.5     |
      | 2    | deposit 10.5 | 17      |
      | 2    | withdraw 4   | 13      |
      | 3    | deposit 10.5 | 23.5    |
      | 3    | withdraw 4   | 19.5    |

  @points:3
  Scenario: Concurrent clients get distinct places in one order
    When in slot 1 these happen at once:
      | client      | operation  | times |
      | 7, 8, 9, 10 | deposit 1  | 15    |
      | 11, 12      | deposit 20 | 15    |
      | 13, 14      | read       | 15    |
    Then the final balance is 660
    And no rule is broken

  @points:2
  Scenario: Of several withdrawals that race for the same money, one succeeds
    When in slot 1 client 7 deposits 100
    And in slot 1 these happen at once:
      | client      | operation   |
      | 7, 8, 9, 10 | withdraw 60 |
    Then the final balance is 40
