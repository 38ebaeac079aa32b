@dadtkv
Feature: Small scenarios for a systematic search

  Scenario: The lease managers' leader crashes, and its successor takes over
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | LM1     | LM1       |
    When in slots 1-3 messages from TM1 to LM2 and LM3 are held
    And in slots 1-2 server LM1 freezes after each of its messages in turn
    And in slot 1 client A writes x=1 at TM1
    And in slot 3 client B writes y=2 at TM2
    Then no rule is broken

  Scenario: A holder crashes, and two managers want its keys
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-5  | TM1     | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 server TM1 crashes after each of its messages in turn
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slot 4 these happen at once:
      | client | operation     |
      | C      | read x at TM2 |
      | D      | read y at TM3 |
    Then no rule is broken
