@boneybank @final @replication
Feature: Two-phase replication
  An operation is answered once a majority has acknowledged its sequence number.

  Scenario: A frozen backup does not stop the bank
    A different backup is frozen in each slot, and nobody suspects it.
    The rule is that the primary commits as soon as a majority has acknowledged, and its own acknowledgement counts.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen |
      | 1    | 6      |
      | 2    | 5      |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 30
    Then client 7 sees:
      | slot | operation   | balance |
      | 1    | deposit 100 | 100     |
      | 2    | withdraw 30 | 70      |

  @points:2
  Scenario Outline: <awake> of <size> bank servers commit nothing, not even a read
    A withdrawal and a read arrive while the primary is awake but has no majority of the bank servers.
    The rule is that every command, including a read, needs acknowledgements from more than half of all bank servers, suspected or not.
    Given 3 Boney servers and <size> bank servers
    And the schedule:
      | slot | frozen   | suspected |
      | 1    |          |           |
      | 2    | <frozen> | <frozen>  |
      | 3    |          |           |
    When in slot 1 client 11 deposits 100
    And in slot 2 client 12 withdraws 30
    And in slot 2 client 13 reads the balance
    Then nothing asked in slot 2 is answered before slot 3
    And answers are due in slot 3
    And the final balance is 70

    Examples:
      | size | awake | frozen  |
      | 3    | 1     | 5, 6    |
      | 4    | 2     | 6, 7    |
      | 5    | 2     | 6, 7, 8 |

  Scenario: A primary that is frozen and elected again finishes what it began
    The primary gets a withdrawal while its backups are frozen, and then freezes itself. It stays the primary in all slots.
    The rule is that every message must arrive in the end, so the primary must finish an open command after it wakes up.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen |
      | 1    |        |
      | 2    | 5, 6   |
      | 3    | 4      |
      | 4    |        |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 30
    Then the primary of slots 1-4 is 4
    And client 7 sees:
      | slot | operation   | balance |
      | 1    | deposit 100 | 100     |
      | 4    | withdraw 30 | 70      |
