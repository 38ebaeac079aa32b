@vsync @checkpoint
Feature: Multicast within a view

  Scenario: Everyone delivers every message, its sender too
    Given 3 group members
    When in slot 1 client A multicasts one at P1
    And in slot 1 client B multicasts two at P3
    Then in slot 1 the view is P1, P2 and P3
    And the deliveries at P1, P2 and P3 are one and two

  Scenario: Equal texts are different messages
    Given 3 group members
    When in slot 1 client A multicasts again at P2
    And in slot 1 client A multicasts again at P2
    Then the deliveries at P1, P2 and P3 are again and again

  @points:2
  Scenario: Each sender's order is kept in a crowd
    Given 4 group members
    When in slot 1 messages from P1 to P4 take 5 ms
    And in slot 1 these happen at once:
      | client  | operation         | times |
      | A, B, C | multicast a at P1 | 6     |
      | D, E    | multicast b at P2 | 6     |
      | F       | multicast c at P4 | 6     |
    Then in slot 2 the view is P1, P2, P3 and P4

  @points:2
  Scenario: Nothing is delivered before everyone has it
    Given 3 group members
    When in slot 1 messages from P1 and P2 to P3 are held
    And in slot 1 client A multicasts first at P1
    And in slot 1 client B multicasts second at P1
    And in slot 1 client C multicasts third at P1
    Then nothing is delivered at P1, P2 and P3 in slot 1
    And the deliveries at P1, P2 and P3 are first, second and third

  Scenario: A silent member stays until it is suspected
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P3      |           |
      | 4    | P3      | P3        |
    When in slot 2 client A multicasts waiting at P1
    Then nothing is delivered at P1 and P2 in slots 2-3
    And in slot 4 the view is P1 and P2
    And the deliveries at P1 and P2 are waiting
