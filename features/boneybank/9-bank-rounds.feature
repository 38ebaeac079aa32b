@boneybank @final @rounds
Feature: Bank rounds that are cut short
  A primary may stop after any message, and requests may come late or twice.

  Background:
    Given 3 Boney servers and 3 bank servers

  @channels @points:2
  Scenario: A request that comes again is executed once
    One client sends each request twice, and another client sends each request again after it was answered.
    The rule is that an operation is identified by its client and its number, and takes effect only once.
    When in slot 1 the requests of client 7 are sent twice
    And in slot 1 the requests of client 8 are sent again after their answer
    And in slot 1 client 7 deposits 100
    And in slot 1 client 8 deposits 10
    And in slot 1 client 8 withdraws 1
    And in slot 2 client 7 reads the balance
    Then the final balance is 109

  @channels
  Scenario: Slow, cut and dropped links lose nothing
    The links from the primary to its backups are slow, cut or dropped, but it can always reach one backup.
    The rule is that every message must arrive in the end, so a sender retries, and one bad link must not stop the other links.
    When in slot 1 messages from 4 to 5 take 10 ms
    And in slot 1 client 7 deposits 100
    And in slot 1 the link from 4 to 6 is cut
    And in slot 1 client 7 withdraws 30
    And in slot 2 messages from 4 to 5 are held
    And in slot 2 the connections of server 6 are dropped
    And in slot 2 client 7 withdraws 20
    Then answers are due in slots 1-2
    And the final balance is 50

  @replication @points:2
  Scenario: A backup that hears of the primary late keeps its messages
    Server 6 gets messages from the primary before Boney has told it who the primary is. It learns that a little later in slot 2, and a whole slot later in slot 3.
    The rule is that a backup that does not know the current primary yet keeps such messages until it knows.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2-4  | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 2 messages from 1, 2 and 3 to 6 take 100 ms
    And in slot 2 client 7 withdraws 30
    And in slot 3 messages from 1, 2 and 3 to 6 are held
    And in slot 3 client 7 withdraws 20
    Then client 7 sees:
      | slot   | balance |
      | 1      | 100     |
      | 2      | 70      |
      | 3 or 4 | 50      |

  @replication @points:2
  Scenario: If a backup answers requests that come after their commits, it gives their own balances
    Two requests reach server 6 only after they were committed, when the balance has already changed.
    The rule is that a reply has the balance at the operation's place in the order, even if the reply is sent much later.
    When in slot 1 the requests of client 7 reach only 4 and 5
    And in slot 1 client 7 deposits 100
    And in slot 1 client 7 withdraws 30
    And in slot 2 client 8 withdraws 20
    Then the final balance is 50

  @cleanup @points:3
  Scenario: A command that has its majority keeps its number, wherever the primary stops
    The primary freezes after each message of a withdrawal in turn. The new primary then gets a competing withdrawal.
    The rule is that a command that a majority acknowledged keeps its number, so the cleanup must also recover tentative commands.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 1 server 4 freezes after each of its messages in turn
    And in slot 1 client 8 withdraws 60
    And in slot 2 the requests of client 8 reach only 4 and 6
    And in slot 2 client 9 withdraws 70
    Then the final balance is 40 or 30

  @cleanup @points:3
  Scenario: Of two commands under one number, the later primary's wins
    Servers 4 and 5 give the same sequence numbers to different commands. Server 4 then becomes the primary again.
    The rule is that when the cleanup finds two commands under one number, the command from the later slot wins.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 4 to 6 are held
    And in slots 1-2 the requests of client 8 reach only 4
    And in slots 1-2 the requests of client 9 reach only 4
    And in slot 1 client 8 deposits 1
    And in slot 1 client 9 withdraws 60
    And in slot 2 client 7 deposits 2
    And in slot 2 server 5 freezes after each of its messages in turn
    And in slot 2 client 10 withdraws 70
    Then answers are due in slot 3
    And the final balance is 43 or 33

  @cleanup @points:3
  Scenario: A command that comes back under an old number is not executed again
    Servers 4 and 5 give different sequence numbers to the same deposit, and a later cleanup finds both numbers.
    The rule is that a command with two numbers is executed only at the first. The second number must not block later commands.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 4 to 6 are held
    And in slots 1-2 the requests of client 8 reach only 4
    And in slots 1-2 the requests of client 10 reach only 4
    And in slot 1 client 8 deposits 1
    And in slot 1 client 9 deposits 20
    And in slot 1 client 10 deposits 3
    And in slot 3 client 7 reads the balance
    Then client 7 sees:
      | # | slot | balance |
      | 2 | 3    | 124     |

  @cleanup @points:3
  Scenario: What a cleanup recovers needs a majority again
    Server 4 recovers a withdrawal that only it knows, and freezes after each of its messages in turn. Server 5 then takes over.
    The rule is that a new primary proposes the recovered commands again, and commits them only after a majority has acknowledged.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
      | 4    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 4 to 6 are held
    And in slots 1-4 the requests of client 8 reach only 4
    And in slot 1 client 8 withdraws 60
    And in slot 3 server 4 freezes after each of its messages in turn
    And in slot 4 client 9 withdraws 70
    Then the final balance is 40 or 30

  @cleanup @points:3
  Scenario: A deposed primary's held messages do not commit after its successor's
    A tentative from server 4 is delayed, and reaches server 6 after server 5 has committed another withdrawal.
    The rule is that a backup acknowledges a tentative only if its sender has been the primary in every slot since it was sent.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
    When in slot 1 client 7 deposits 100
    And in slot 1 messages from 4 to 6 are held
    And in slots 1-2 the requests of client 8 reach only 4
    And in slot 1 client 8 withdraws 60
    And in slot 2 client 9 withdraws 70
    And in slot 3 messages from 1, 2 and 3 to 4 take 200 ms
    Then the final balance is 40 or 30
