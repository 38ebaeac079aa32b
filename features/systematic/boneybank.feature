@boneybank
Feature: Small scenarios for a systematic search

  Scenario: Boney's leader stops, and its successor takes over
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1      | 1         |
    When in slots 1-2 the requests of client 7 reach only 1
    And in slot 1 server 1 freezes after each of its messages in turn
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 8 proposes 5 for slot 1
    Then no rule is broken

  Scenario: The primary stops, and its successor cleans up
    Given 1 Boney server and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 2      | 2         |
    When in slot 1 client 7 deposits 100
    And in slot 1 server 2 freezes after each of its messages in turn
    And in slot 1 client 8 withdraws 60
    And in slot 2 client 9 withdraws 70
    Then no rule is broken
