@boneybank @final
Feature: This year's own scenarios

  @hidden @points:3
  Scenario: Both leaders freeze in the same slot
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1, 4   | 1, 4      |
    When in slot 1 client 7 deposits 12.5
    And in slot 2 client 8 withdraws 2.25
    Then answers are due in slots 1-2
    And the final balance is 10.25
