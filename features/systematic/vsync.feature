@vsync
Feature: Small scenarios for a systematic search

  Scenario: The coordinator crashes while it removes a dead sender
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
      | 3    | P1, P4  | P1, P4    |
    When in slot 1 messages from P4 to P2 and P3 are held
    And in slot 1 client A multicasts half at P4
    And in slot 2 server P1 crashes after each of its messages in turn
    Then no rule is broken
