@boneybank @checkpoint @paxos @rounds
Feature: Paxos rounds that are cut short
  A leader may stop after any message, and the next leader must not decide a different value.

  Background:
    Given 3 Boney servers

  @points:3
  Scenario: A value that is chosen but not announced survives its leader
    The leader freezes after each message of a Paxos round in turn. Server 2, which missed that round, then takes over.
    The rule is that a new leader waits for a majority of promises and adopts the accepted value that they report.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 2      | 2         |
      | 2    | 1      | 1         |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slots 1-2 the requests of client 8 reach only 1
    And in slot 1 server 1 freezes after each of its messages in turn
    And in slot 1 client 8 proposes 5 for slot 2
    And in slot 2 client 9 proposes 6 for slot 2
    Then client 9 sees:
      | slot | value  |
      | 2    | 5 or 6 |

  @points:3
  Scenario: Of two accepted values, the one with the higher ballot is kept
    Servers 1 and 2 lead one after the other with different values for one slot. Server 1 then leads again.
    The rule is that a new leader adopts the value with the highest ballot among those that a majority of promises report.
    Given the schedule:
      | slot | frozen | suspected |
      | 1    | 2      | 2         |
      | 2    | 1      | 1         |
      | 3    | 2      | 2         |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 messages from 1 to 3 are held
    And in slots 1-2 the requests of client 8 reach only 1
    And in slot 1 client 8 proposes 5 for slot 2
    And in slot 2 server 2 freezes after each of its messages in turn
    And in slot 2 client 9 proposes 6 for slot 2
    And in slot 3 client 10 proposes 7 for slot 2
    Then answers are due in slot 3
    And no rule is broken

  @points:3
  Scenario: A value keeps the ballot under which it was accepted, whatever is promised later
    Server 1 accepts an old value and later promises a higher ballot. Server 3 then takes over and may see two values.
    The rule is that a promise reports the ballot under which a value was accepted, not the ballot that was promised later.
    Given the schedule:
      | slot | frozen | suspected | suspicions      |
      | 1    | 2      | 2         |                 |
      | 2    | 1      | 1         |                 |
      | 3-4  | 2      | 2         |                 |
      | 5    | 2      |           | 3 suspects 1, 2 |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 messages from 1 to 3 are held
    And in slots 1-2 the requests of client 8 reach only 1
    And in slot 1 client 8 proposes 5 for slot 2
    And in slot 2 server 2 freezes after each of its messages in turn
    And in slot 2 client 9 proposes 6 for slot 2
    And in slot 3 messages from 3 to 1 are held
    And in slot 3 client 10 proposes 7 for slot 2
    And in slot 4 messages from 1 to 3 are held
    Then answers are due in slot 5
    And no rule is broken

  @points:2
  Scenario: A leader that is cut off by a partition decides nothing, and learns later
    A partition separates the leader from the other two servers, and each side gets a different proposal for one slot.
    The rule is that only a majority can decide a value, and a server that missed the decision must learn it later.
    Given the schedule:
      | slot | suspected |
      | 1    |           |
      | 2    | 1         |
      | 3    |           |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 a partition separates 1 from 2 and 3
    And in slot 2 the requests of client 8 reach only 1
    And in slot 2 client 8 proposes 5 for slot 2
    And in slot 2 client 9 proposes 6 for slot 2
    Then client 9 sees:
      | slot | value |
      | 2    | 6     |
    And client 8 sees:
      | slot | value |
      | 3    | 6     |
