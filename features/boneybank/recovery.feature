@boneybank
Feature: Calls that are overtaken, repeated or left over

  @checkpoint @channels @points:2
  Scenario: Paxos calls overtake each other and lose their replies
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-2  |        |           |
      | 3    | 1      | 1, 2      |
    When in slot 1 calls from 1 to 3 are held, and then arrive last first
    And in slot 1 calls from 1 to 2 lose their first reply
    And in slots 1-3 the requests of client 7 reach only 1
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 client 7 proposes 5 for slot 2
    And in slot 1 client 7 proposes 6 for slot 3
    And in slot 3 client 8 proposes 7 for slot 3
    And in slot 3 client 8 proposes 7 for slot 1
    And in slot 3 client 8 proposes 7 for slot 4
    Then client 8 sees:
      | value  |
      | 6 or 7 |
      | 4 or 7 |
      | 7      |

  # Server 1 proposes, and then server 2 does. Server 3 gets both proposals before either leader hears of it.
  @checkpoint @paxos @rounds @points:3
  Scenario: An acceptor keeps its promise while two leaders wait for it
    Given 3 Boney servers
    And the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-7  | 1         |
    When in slots 1-7 a partition separates 1 from 2
    And in slots 1-7 the requests of client 7 reach only 1
    And in slots 1-7 the requests of client 8 reach only 2
    And in slot 1 messages from 3 to 1 are held
    And in slot 1 client 7 proposes 4 for slot 1
    And in slots 2-4 messages from 1 to 3 are held
    And in slot 3 messages from 3 to 2 are held
    And in slot 3 client 8 proposes 5 for slot 1
    And in slots 4-5 messages from 2 to 3 are held
    And in slots 5-6 messages from 3 to 1 and 2 are held
    And in slot 7 messages from 1 and 2 to 3 are held
    Then no rule is broken

  # Only server 1 has the first value. Servers 2 and 3 choose the second, and nobody hears of that before the new leader asks.
  @checkpoint @paxos @rounds @points:2
  Scenario Outline: The higher ballot wins when server <leader> takes over
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspicions     |
      | 1-2  | 2      |                |
      | 3-5  | 1      | 2, 3 suspect 1 |
      | 6    | 2      | <suspicions>   |
      | 7    | 1      | 2, 3 suspect 1 |
    When in slots 1-7 the requests of client 7 reach only 1
    And in slots 1-7 the requests of client 8 reach only 2
    And in slot 1 messages from 3 to 1 are held
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 messages from 1 to 3 are held
    And in slot 3 messages from 3 to 2 are held
    And in slot 3 client 8 proposes 5 for slot 1
    And in slot 4 messages from 2 to 3 are held
    And in slot 5 messages from 3 to 2 are held
    And in slot 6 client 9 proposes 6 for slot 1
    Then no rule is broken

    Examples:
      | leader | suspicions      |
      | 1      |                 |
      | 3      | 3 suspects 1, 2 |

  # Servers 1 and 2 accept one value, and then server 3 another. Server 1 tries again, and stops halfway.
  @checkpoint @paxos @rounds @points:3
  Scenario: Acceptances of an earlier ballot do not count for the next
    Given 5 Boney servers
    And the schedule:
      | slot | frozen  | suspected |
      | 1-2  |         |           |
      | 3-4  | 1, 2    | 1, 2      |
      | 5    | 2, 3    |           |
      | 6    | 1, 4    | 1, 2      |
      | 7    | 2, 3, 5 |           |
    When in slots 1-7 the requests of client 7 reach only 1
    And in slots 1-7 the requests of client 8 reach only 3
    And in slot 1 messages from 2, 3, 4 and 5 to 1 are held
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 messages from 1 to 3, 4 and 5 are held
    And in slot 3 messages from 4 and 5 to 3 are held
    And in slot 3 client 8 proposes 5 for slot 1
    And in slots 4-5 messages from 3 to 4 and 5 are held
    And in slot 5 server 1 freezes after each of its messages in turn
    Then no rule is broken

  @final @channels @points:2
  Scenario: Bank calls overtake each other and lose their replies
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-3  |        |           |
      | 4    | 4      | 4         |
    When in slots 1-2 calls from 4 to 5 are held, and then arrive last first
    And in slot 1 client 7 withdraws 50
    And in slot 1 client 7 deposits 100
    And in slot 1 client 8 withdraws 70
    And in slot 2 calls from 4 to 6 lose their first reply
    And in slot 2 client 8 deposits 5
    And in slot 3 calls from 4, 5 and 6 to 1, 2 and 3 lose their first reply
    And in slot 4 client 9 withdraws 20
    Then answers are due in slot 4
    And the final balance is 15

  @final @channels
  Scenario: An election that fails on a cut link is tried again
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-2  |        |           |
      | 3    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 2 the link from 5 and 6 to 1, 2 and 3 is cut
    And in slot 3 client 7 withdraws 30
    Then client 7 sees:
      | slot | balance |
      | 1    | 100     |
      | 3    | 70      |

  @final @cleanup @points:3
  Scenario: A primary that is elected while frozen, and then again, still cleans up
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 5      | 4         |
      | 3    | 4      | 4         |
    When in slot 1 client 9 proposes 5 for slot 2
    And in slot 1 client 7 withdraws 40
    And in slot 1 client 8 deposits 100
    And in slot 1 client 7 withdraws 70
    And in slot 1 client 8 withdraws 50
    And in slot 3 client 10 withdraws 20
    Then the primary of slots 2-3 is 5
    And client 10 sees:
      | slot | value | balance |
      | 3    | 20    | 10      |

  @final @cleanup @points:3
  Scenario: A primary that slept through another's slot cleans up when it is back
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 8 withdraws 150
    And in slot 2 client 9 deposits 100
    And in slot 2 client 8 withdraws 120
    And in slot 2 client 9 withdraws 90
    And in slot 3 client 7 withdraws 10
    Then client 7 sees:
      | slot | balance |
      | 1    | 100     |
      | 3    | 70      |

  # Server 4 does not hear of slots 2 and 3, so its tentative of slot 1 is still open when it is primary again.
  @final @cleanup @rounds @points:3
  Scenario: A tentative is refused after the primaries A, B and A
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 4 to 6 are held
    And in slots 1-2 the requests of client 8 reach only 4
    And in slot 1 client 8 withdraws 60
    And in slot 2 client 9 withdraws 70
    And in slot 3 messages from 1, 2 and 3 to 4 are held
    Then the final balance is 40 or 30

  # Server 6 hears of the election only in slot 4. Before that it gets the new primary's cleanup, and then the old one's tentative.
  @final @cleanup @rounds @points:3
  Scenario: An old primary gets no acknowledgement from one that has answered a cleanup
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2-3  |        | 4         |
      | 4    | 4      | 4         |
    When in slot 1 client 9 proposes 5 for slot 2
    And in slot 1 client 9 proposes 5 for slot 3
    And in slot 1 client 7 deposits 100
    And in slots 1-3 a partition separates 4 from 5
    And in slots 1-2 messages from 4 to 6 are held
    And in slots 1-3 the requests of client 8 reach only 4 and 6
    And in slot 1 client 8 withdraws 60
    And in slots 2-3 messages from 1, 2 and 3 to 4 and 6 are held
    And in slot 2 client 9 withdraws 70
    Then the final balance is 40 or 30

  @final @cleanup @rounds @points:3
  Scenario: A number that nobody reports becomes a no-op
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-2  | 5      | 5         |
      | 3    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 1 calls from 4 to 6 are held, and then arrive last first
    And in slot 1 client 8 deposits 1
    And in slot 1 client 9 deposits 20
    And in slot 2 server 4 freezes after each of its messages in turn
    And in slot 3 client 7 reads the balance
    Then answers are due in slot 3
    And the final balance is 121

  @final @replication @points:2
  Scenario: A backup with a gap executes nothing above it
    Given 3 Boney servers and 5 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
      | 3    | 4, 5   | 4, 5      |
    When in slot 1 client 13 proposes 7 for slot 3
    And in slot 1 messages from 4 to 7 are held
    And in slot 1 client 11 deposits 100
    And in slot 2 messages from 7 to 5, 6 and 8 are held
    And in slot 2 client 11 withdraws 20
    And in slot 3 client 12 withdraws 30
    Then the final balance is 50

  @final @cleanup @points:2
  Scenario: A request that comes again to a new primary gets its first answer
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-2  |        |           |
      | 3    | 4      | 4         |
      | 4    | 5      | 4, 5      |
    When in slot 1 client 9 proposes 6 for slot 4
    And in slots 1-2 the requests of client 7 reach only 4 and 6
    And in slots 1-3 the requests of client 8 reach only 4 and 5
    And in slot 1 the requests of client 7 are sent again after their answer
    And in slot 1 client 7 withdraws 50
    And in slot 1 client 7 reads the balance
    And in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 20
    And in slot 2 client 8 deposits 1
    And in slot 4 client 10 reads the balance
    Then answers are due in slot 4
    And the final balance is 81

  # Servers 4 and 5 give one number to different deposits. Server 4 then commits its own, and only 6 has acknowledged it.
  @final @cleanup @rounds @points:3
  Scenario: A command that is proposed again carries the slot of its cleanup
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
      | 4    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 4 to 6 are held
    And in slots 1-4 the requests of client 8 reach only 4 and 6
    And in slot 1 client 8 deposits 10
    And in slots 2-4 the requests of client 9 reach only 5 and 6
    And in slots 2-4 the requests of client 10 reach only 6
    And in slot 2 client 10 reads the balance
    And in slot 2 messages from 5 to 6 are held
    And in slot 2 client 9 deposits 5
    And in slot 3 server 4 freezes after each of its messages in turn
    Then the final balance is 115

  # Only server 3 has the first value. Servers 1 and 2 choose the second, so here it is the new leader's own vote that must win.
  @checkpoint @paxos @rounds @points:2
  Scenario: A new leader's own vote wins over a lower ballot
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspicions      |
      | 1-2  | 2      | 3 suspects 1, 2 |
      | 3    | 3      | 2 suspects 1    |
      | 4    | 2      |                 |
    When in slots 1-4 the requests of client 7 reach only 3
    And in slots 1-4 the requests of client 8 reach only 2
    And in slot 1 messages from 1 to 3 are held
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 messages from 3 to 1 are held
    And in slot 3 server 2 freezes after each of its messages in turn
    And in slot 3 client 8 proposes 5 for slot 1
    And in slot 4 client 9 proposes 6 for slot 1
    Then no rule is broken

  @checkpoint @boney
  Scenario: Of two proposals in one batch, the first stays
    Given 3 Boney servers
    And the schedule:
      | slot | frozen |
      | 1    | 2, 3   |
      | 2    |        |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 client 8 proposes 5 for slot 2
    And in slot 1 client 9 proposes 6 for slot 2
    And in slot 2 client 10 proposes 7 for slot 2
    And in slot 2 client 10 proposes 8 for slot 2
    Then answers are due in slot 2

  # Server 4 has its own old command under the number that it acknowledges to server 5, and nobody else gets the new one.
  @final @cleanup @rounds @points:3
  Scenario: A backup replaces the command that it had under a number
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2-3  |        | 4         |
      | 4    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 1 client 7 proposes 5 for slot 2
    And in slot 1 client 7 proposes 5 for slot 3
    And in slots 1-2 messages from 4 to 5 and 6 are held
    And in slots 1-3 the requests of client 8 reach only 4
    And in slot 1 client 8 deposits 10
    And in slot 3 messages from 5 to 6 are held
    And in slot 3 server 5 freezes after each of its messages in turn
    And in slot 3 client 9 deposits 5
    Then the final balance is 115

  @final @cleanup @rounds
  Scenario: An old primary is elected again while its successor's calls arrive last first
    Given the Boney servers are 2, 9 and 19
    And the bank servers are 100, 101 and 110
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    |        | 100       |
      | 3    | 101    |           |
      | 4    | 100    |           |
    When in slot 2 client 113 withdraws 999999999999.99999999
    And in slot 2 calls from 101 to 100 and 110 are held, and then arrive last first
    And in slots 2-3 the requests of client 114 reach only 101
    And in slot 2 client 114 withdraws 90071992.54740993
    And in slot 3 client 118 calls compareAndSwap(4, 110)
    And in slot 3 server 100 freezes after 1 message
    And in slot 3 client 119 deposits 999999999999.99999999
    Then no rule is broken

  # Two deposits queue behind a third, so even a primary that orders one batch at a time gives them numbers 3 and 4. Server 5 gives the second number 3.
  @final @cleanup @rounds @points:2
  Scenario: A command from a lost batch that comes back is not executed again
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-2  | 5      | 5         |
      | 3    | 4      | 4         |
      | 4    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 6 to 4 are held
    And in slot 1 client 7 deposits 1000
    And in slots 1-3 the requests of client 8 reach only 4
    And in slot 1 client 8 deposits 1
    And in slot 1 client 9 deposits 20
    And in slot 2 messages from 4 to 6 are held
    Then the final balance is 1121

  # Server 6 gets the tentative of server 4 in time, but the client's request only after it has followed server 5.
  @final @replication @rounds @points:2
  Scenario: A backup that waits for the client's request looks at the lease again
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | suspected |
      | 1    |           |
      | 2-3  | 4         |
    When in slot 1 client 7 deposits 100
    And in slots 1-2 the requests of client 8 reach only 4
    And in slot 1 client 8 deposits 10
    And in slots 2-3 a partition separates 4 from 1, 2, 3 and 5
    And in slot 2 client 9 deposits 5
    Then the final balance is 115
