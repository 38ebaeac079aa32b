@boneybank
Feature: Calls that are overtaken, repeated or left over

  @checkpoint @channels @points:2
  Scenario: Paxos calls overtake each other and lose their replies
    The leader's calls reach one server in reverse order, and the other server's first replies are lost. The leader then freezes.
    The rule is that all answers for a slot must agree, even if Paxos messages arrive twice or out of order.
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

  @checkpoint @paxos @rounds @points:3
  Scenario: An acceptor keeps its promise while two leaders wait for it
    Servers 1 and 2 propose different values. Server 3 gets both proposals before either leader hears its reply.
    The rule is that an acceptor refuses every proposal whose ballot is lower than the ballot that it has promised.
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

  @checkpoint @paxos @rounds @points:2
  Scenario Outline: The higher ballot wins when server <leader> takes over
    Only server 1 accepts the first value. Servers 2 and 3 choose a second value, but nobody knows that when the leader changes.
    The rule is that a new leader adopts the reported value with the highest ballot, whichever server reports it.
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

  @checkpoint @paxos @rounds @points:3
  Scenario: Acceptances of an earlier ballot do not count for the next
    Servers 1 and 2 accept one value, and server 3 accepts another. Server 1 then tries a new ballot and freezes during that round.
    The rule is that a value is decided only when a majority has accepted it under the same ballot.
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
    The primary's calls reach one backup in reverse order, and some replies are lost. That backup then becomes the primary.
    The rule is that replicas execute each command once and by sequence number, not in the order in which messages arrive.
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
    Servers 5 and 6 cannot reach Boney in slot 2. In slot 3 they must serve the client without server 4.
    The rule is that a bank server retries a failed election, even after its slot has ended, so that it knows every slot's primary.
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
    Server 5 misses four operations, is elected for slot 2 while it is frozen, and is elected again for slot 3.
    The rule is that a primary that is elected again must still finish its open cleanup before it numbers any new command.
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
    Server 4 is the primary in slots 1 and 3. It is frozen in slot 2, when server 5 commits four operations.
    The rule is that a primary must run the cleanup if it was not the primary in the previous slot, even if it was frozen then.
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

  @final @cleanup @rounds @points:3
  Scenario: A tentative is refused after the primaries A, B and A
    A tentative that server 4 sent in slot 1 arrives in slot 3. Server 4 is the primary again, but does not know of slots 2 and 3.
    The rule is that a backup refuses a tentative if another server has been the primary in any slot since it was sent.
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

  @final @cleanup @rounds @points:3
  Scenario: An old primary gets no acknowledgement from one that has answered a cleanup
    Server 6 learns the election result late. Before that, it gets the new primary's cleanup and then the old primary's tentative.
    The rule is that a replica keeps a cleanup request, like a tentative, until it knows who the current primary is.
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
    The old primary's tentatives arrive in reverse order and it freezes, so the cleanup may find a number with a gap below it.
    The rule is that a number that nobody reports becomes a no-op if somebody reports a higher number.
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
    Server 7 misses the commit of a deposit but gets the commit of the next withdrawal. It then becomes the primary.
    The rule is that replicas execute commands by sequence number, so a command must wait until all earlier ones are executed.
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
    Some requests reach a server only after they were committed. The primary then changes twice.
    The rule is that a repeated request is not executed again, and every replica answers it with its original result.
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

  @final @cleanup @rounds @points:3
  Scenario: A command that is proposed again carries the slot of its cleanup
    Servers 4 and 5 give one number to different commands. Server 4 then proposes its command again, and only server 6 acknowledges it.
    The rule is that a primary proposes recovered commands under its own current slot, so that they win in a later cleanup.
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

  @checkpoint @paxos @rounds @points:2
  Scenario: A new leader's own vote wins over a lower ballot
    Only server 3 accepts the first value, and servers 1 and 2 choose a second value. Server 1 then leads together with server 3.
    The rule is that a new leader adopts the accepted value with the highest ballot, and its own accepted value counts too.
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
    Two proposals for the same slot wait while Boney has no majority, so they may be decided in one batch.
    The rule is that the first value that was ordered for a slot stays, even if a later command in the same batch has another value.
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

  @final @cleanup @rounds @points:3
  Scenario: A backup replaces the command that it had under a number
    Server 4 has its own old command under a number. It is then the only backup that gets the new primary's command for that number.
    The rule is that the command from the later slot wins, so a backup must store the new command that it acknowledges.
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
    Server 100 is elected again and freezes after one message, while the calls of server 101 arrive late and in reverse order.
    The rule is that a backup acknowledges a tentative or a cleanup only if its sender has been the primary in every slot since.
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

  @final @cleanup @rounds @points:2
  Scenario: A command from a lost batch that comes back is not executed again
    Server 4 numbers two deposits that no backup gets. Server 5 gives one of them a lower number, and then server 4 returns.
    The rule is that a command that has two sequence numbers is executed only at the first one.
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

  @final @replication @rounds @points:2
  Scenario: A backup that waits for the client's request looks at the lease again
    Server 6 gets a tentative from server 4 in time, but gets the client's request only after server 5 has become the primary.
    The rule is that a backup may acknowledge a tentative only if its sender is still the primary at that moment.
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
