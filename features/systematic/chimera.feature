@chimera
Feature: Small scenarios for a systematic search

  Scenario: Two proposers race, and one is killed
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | 1       |
      | 3    |         |
    When in slot 1 server 1 crashes after each of its messages in turn
    And in slot 1 these happen at once:
      | client | operation       |
      | 7      | deposit 10 at 1 |
      | 8      | deposit 5 at 2  |
    And in slot 2 client 9 withdraws 12 at 3
    Then no rule is broken
