@boneybank @final @elections
Feature: Elections and leases
  Each slot has the primary that Boney names, and its lease ends with the slot.

  Background:
    Given 3 Boney servers and 3 bank servers

  @points:2
  Scenario: Each bank server proposes the lowest one that it does not suspect
    The suspicions change in every slot, and the bank servers do not always suspect the same servers.
    The rule is that each bank server proposes the bank server with the lowest id that it does not suspect. It never suspects itself.
    Given the schedule:
      | slot | frozen | suspected | suspicions      |
      | 1    |        |           |                 |
      | 2    | 4      | 4         |                 |
      | 3    |        | 4, 5      |                 |
      | 4    |        |           | 6 suspects 4    |
      | 5    | 5      | 6         |                 |
    Then every bank server proposes the lowest one that it does not suspect
    And the primaries are:
      | slot | primary   |
      | 1    | 4         |
      | 2    | 5         |
      | 3    | 4, 5 or 6 |
      | 4    | 4 or 5    |
      | 5    | 4         |

  @points:2
  Scenario: Servers obey Boney's answer, not their own guess
    A client makes server 6 the primary of slot 2 in advance, although the bank servers would choose server 4.
    The rule is that the primary is the server that compareAndSwap returns, not the server that the caller proposed.
    Given the schedule:
      | slot | frozen |
      | 1    |        |
      | 2    | 4      |
    When in slot 1 client 8 proposes 6 for slot 2
    And in slot 2 client 7 deposits 100
    Then the primary of slot 2 is 6
    And client 7 sees:
      | slot | operation   | balance |
      | 2    | deposit 100 | 100     |

  Scenario: Replies say whether they come from the primary or a backup
    The primary changes from server 4 to server 5 and back, and a client makes a deposit in each slot.
    The rule is that each reply must say correctly whether its sender is the primary or a backup.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
      | 3    |        |           |
    When in slot 1 client 7 deposits 1
    And in slot 2 client 7 deposits 2
    And in slot 3 client 7 deposits 3
    Then every reply says truly whether it comes from the primary

  @points:2
  Scenario Outline: With <suspected> wrongly suspected there is still one primary in each slot
    Wrong suspicions make the bank servers propose different primaries in every slot, while three clients keep working.
    The rule is that a slot has only one primary, the server that Boney returns, and only that server orders commands.
    Given the schedule:
      | slot | suspected   |
      | 1-4  | <suspected> |
    When clients 7, 8 and 9 loop over these steps:
      | steps                              |
      | deposit 3; withdraw 2; wait 480 ms |
    Then the primary of slots 1-4 is <primary>
    And answers are due in slots 1-4
    And the final balance is 24

    Examples:
      | suspected  | primary   |
      | 4          | 4 or 5    |
      | 4, 5 and 6 | 4, 5 or 6 |

  @points:2
  Scenario: A frozen server that nobody suspects is elected, and the bank waits for it
    Server 4 is frozen in slot 2, but nobody suspects it, so it is elected again.
    The rule is that a frozen server that nobody suspects stays the leader, and no other server may order commands in its slot.
    Given the schedule:
      | slot | frozen |
      | 1    |        |
      | 2    | 4      |
      | 3    |        |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 30
    Then the primary of slot 2 is 4
    And client 7 sees:
      | slot | operation   | balance |
      | 1    | deposit 100 | 100     |
      | 3    | withdraw 30 | 70      |

  @points:3
  Scenario: A primary that cannot renew its lease orders nothing, not even a read
    Boney has no majority in slot 2, so the bank cannot elect a primary. A withdrawal and a read arrive in that slot.
    The rule is that a lease ends with its slot, so the old primary orders nothing new, not even a read, until it is elected again.
    Given the schedule:
      | slot | frozen |
      | 1    |        |
      | 2    | 2, 3   |
      | 3    |        |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 8 withdraws 30
    And in slot 2 client 9 reads the balance
    Then client 8 gets no answer before slot 3
    And client 9 gets no answer before slot 3
    And answers are due in slot 3
    And the final balance is 70

  @points:2
  Scenario: Primaries are elected for expired slots too
    Boney is frozen in slots 2 and 3, and answers again in slot 4, when server 5 becomes the primary.
    The rule is that bank servers also run the elections for slots that have already ended, in order.
    Given the schedule:
      | slot | frozen  | suspected |
      | 1    |         |           |
      | 2-3  | 1, 2, 3 |           |
      | 4    | 4       | 4         |
    When in slot 2 client 7 deposits 100
    Then the primaries are:
      | slot | primary |
      | 1    | 4       |
      | 2-3  | 4 or 5  |
      | 4    | 5       |
    And client 7 sees:
      | slot | balance |
      | 4    | 100     |

  @points:2
  Scenario: An answer that comes after its slot is no lease
    Server 4 learns only in slot 3 that it won slot 2. The primary of slot 3 is another server, which is frozen.
    The rule is that a lease ends with its slot, so an answer for a past slot does not allow a server to order commands.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 2, 3   |           |
      | 3    | 5      |           |
    When in slot 1 client 8 proposes 5 for slot 3
    And in slot 2 client 7 deposits 100
    Then the primary of slot 2 is 4
    And client 7 gets no answer before the healing phase

  Scenario: The bank goes on while Boney changes its leader
    Boney's leader changes in slot 2, and all three Boney servers lead in slot 3. The bank servers have no faults.
    The rule is that each slot's election must finish whenever a majority of Boney and one of its leaders are awake.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 2      | 2         |
      | 2    | 1      | 1         |
      | 3    |        | 1, 2, 3   |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 30
    And in slot 3 client 7 withdraws 30
    Then answers are due in slots 1-3
    And the final balance is 40
