@boneybank @final @accounts
Feature: The bank keeps accounts
  Without faults the replicas behave as one bank.

  Background:
    Given 3 Boney servers and 3 bank servers

  Scenario: Deposit, withdraw and read
    One client reads, deposits and withdraws without any faults, and then a second client reads the balance.
    The rule is that an account starts at 0, and each reply has the balance at the operation's place in the order.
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
    A client tries to withdraw slightly more than the balance, then exactly the balance, and then from the empty account.
    The rule is that a withdrawal of more than the balance changes nothing, and returns the value 0 and the true balance.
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
    The amounts, such as 0.1 + 0.2 and 16777217.01, give rounding errors in floating-point numbers.
    The rule is that money is an exact decimal number, so it must not be stored as a float or a double.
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
    A client uses the accounts alice and bob, and also the account without a name.
    The rule is that each account has its own balance, which starts at 0.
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
    Two clients send equal deposits with the same request numbers.
    The rule is that an operation is identified by its client and its number together, not by the number alone.
    When in slot 1 client 7 deposits 10
    And in slot 1 client 8 deposits 10
    And in slot 1 client 7 deposits 10
    And in slot 1 client 8 deposits 10
    Then client 8 sees:
      | operation  | balance |
      | deposit 10 | 20      |
      | deposit 10 | 40      |

  Scenario: A script loops, with its waits, until the last slot ends
    A client repeats a script with a deposit, a withdrawal and a pause, so the same operations come in each of three slots.
    The rule is that each operation with a new request number takes effect once, even if it looks like an earlier one.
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
    Eight clients send many deposits and reads at the same time.
    The rule is that the primary gives each command its own sequence number, and all replicas execute the commands in that order.
    When in slot 1 these happen at once:
      | client      | operation  | times |
      | 7, 8, 9, 10 | deposit 1  | 15    |
      | 11, 12      | deposit 20 | 15    |
      | 13, 14      | read       | 15    |
    Then the final balance is 660
    And no rule is broken

  @points:2
  Scenario: Of several withdrawals that race for the same money, one succeeds
    Four clients each withdraw 60 at the same time from a balance of 100.
    The rule is that all operations take effect in one order, so each withdrawal sees the balance that the earlier ones left.
    When in slot 1 client 7 deposits 100
    And in slot 1 these happen at once:
      | client      | operation   |
      | 7, 8, 9, 10 | withdraw 60 |
    Then the final balance is 40
