@boneybank @final @cleanup
Feature: A change of primary
  A new primary recovers the commands of earlier primaries, and the backups no longer obey an old primary.

  @points:3
  Scenario: A frozen primary is replaced and no money is lost
    The primary commits a deposit and then freezes. Server 5 is elected and must serve the next withdrawal.
    The rule is that a new primary first runs the cleanup with a majority, and then continues after the commands of the old primary.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 30
    Then the primary of slot 2 is 5
    And client 7 sees:
      | slot | operation   | value | balance |
      | 1    | deposit 100 |       | 100     |
      | 2    | withdraw 30 | 30    | 70      |

  @points:3
  Scenario: A new primary that missed every commit recovers them, in their order
    Server 5 is frozen while five operations are committed, and then becomes the primary. The balance depends on their order.
    The rule is that a new primary first recovers all commands above lastKnown from a majority, committed as well as tentative.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
    When in slot 1 client 9 withdraws 40
    And in slot 1 client 8 deposits 100
    And in slot 1 client 7 withdraws 70
    And in slot 1 client 9 withdraws 50
    And in slot 1 client 8 deposits 5
    And in slot 2 client 7 reads the balance
    Then client 7 sees:
      | slot | operation   | value | balance |
      | 1    | withdraw 70 | 70    | 30      |
      | 2    | read        |       | 35      |

  @points:3
  Scenario: A command that two primaries numbered is executed once
    Server 4 numbers three commands but has no majority. Server 5 then takes over, and later server 4 is the primary again.
    The rule is that a command takes effect only once, even if two primaries gave it different sequence numbers.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 5, 6   |           |
      | 3    | 4      | 4         |
      | 4    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 deposits 10
    And in slot 2 client 8 deposits 1
    And in slot 2 client 9 withdraws 50
    And in slot 3 client 8 deposits 200
    And in slot 4 client 10 reads the balance
    Then answers are due in slots 3-4
    And client 10 sees:
      | slot | operation | balance |
      | 4    | read      | 261     |

  @points:3
  Scenario: A deposed primary that wakes up is not obeyed
    Server 4 freezes with three open withdrawals. It wakes up after it was replaced, and only one withdrawal can succeed.
    The rule is that a backup acknowledges a tentative only if its sender has been the primary in every slot since it was sent.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 5, 6   |           |
      | 3    | 4      | 4         |
      | 4    |        |           |
    When in slot 1 client 11 proposes 6 for slot 4
    And in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 60
    And in slot 2 client 8 withdraws 70
    And in slot 2 client 9 withdraws 80
    And in slot 4 client 10 deposits 1
    Then the primary of slot 4 is 6
    And answers are due in slots 3-4
    And the final balance is 41 or 31 or 21

  @points:2
  Scenario: A backup that missed a deposed primary's commits catches up and takes over
    Server 6 misses the commits of server 4. It is then a backup of server 5, and finally becomes the primary.
    The rule is that a backup that missed the commits of an old primary must get them from another server.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 6      | 6         |
      | 2    | 4      | 4         |
      | 3    | 5      | 4, 5      |
    When in slot 1 client 8 proposes 6 for slot 3
    And in slot 1 client 7 deposits 100
    And in slot 1 client 7 withdraws 10
    And in slot 2 client 7 withdraws 20
    And in slot 3 client 7 withdraws 30
    Then client 7 sees:
      | slot | operation   | balance |
      | 1    | deposit 100 | 100     |
      | 1    | withdraw 10 | 90      |
      | 2    | withdraw 20 | 70      |
      | 3    | withdraw 30 | 40      |

  @points:3
  Scenario: A new primary with a gap in its commits fills it
    Server 7 misses the first command but is awake for the second, and then becomes the primary.
    The rule is that lastKnown is the end of the commits without a gap, so the cleanup also recovers the commands in a gap.
    Given 3 Boney servers and 5 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 7, 8   | 7, 8      |
      | 2    | 4, 6   | 4, 6      |
      | 3    | 4, 5   | 4, 5, 6   |
    When in slot 1 client 12 proposes 7 for slot 3
    And in slot 1 client 11 deposits 100
    And in slot 2 client 11 withdraws 20
    And in slot 3 client 11 withdraws 30
    Then the primary of slot 3 is 7
    And client 11 sees:
      | slot | operation   | balance |
      | 1    | deposit 100 | 100     |
      | 2    | withdraw 20 | 80      |
      | 3    | withdraw 30 | 50      |

  @points:2
  Scenario: A new primary orders nothing before a majority has answered its cleanup
    Server 5 misses a deposit and is then elected while both other bank servers are frozen. It is elected again in slot 3.
    The rule is that a new primary orders nothing until a majority has answered its cleanup, even if that takes more than one slot.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4, 6   | 4, 6      |
      | 3    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 8 withdraws 30
    Then the primary of slots 2-3 is 5
    And client 8 sees:
      | slot | operation   | value | balance |
      | 3    | withdraw 30 | 30    | 70      |

  @points:3
  Scenario: Five replicas pass the lease around under load
    Five bank servers freeze in turn and the primary changes several times, while three clients keep working.
    The rule is that after every change of primary, the cleanup must keep each command that a majority acknowledged at its number.
    Given 3 Boney servers and 5 bank servers
    And the schedule:
      | slot | frozen  | suspected |
      | 1    | 7, 8    |           |
      | 2    | 4, 5    | 4, 5      |
      | 3    | 6, 7, 8 |           |
      | 4    | 4, 6    | 4         |
      | 5    | 1, 5    | 1, 4, 5   |
      | 6    | 8       |           |
    When clients 11 and 12 loop over these steps:
      | steps                               |
      | deposit 7; withdraw 10; wait 300 ms |
    And client 13 loops over these steps:
      | steps             |
      | read; wait 150 ms |
    Then answers are due in slots 1-2 and 4-6
    And no rule is broken
