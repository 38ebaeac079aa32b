@commit
Feature: Small scenarios for a systematic search

  Scenario: The coordinator of three-phase commit crashes, and comes back
    Given 3 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1      | P1        |
      | 3    |         |           |
    When in slot 1 server P1 crashes after each of its messages in turn
    And in slot 1 client A starts three-phase commit
    Then no rule is broken
