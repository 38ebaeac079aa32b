@vsync @checkpoint
Feature: Multicast within a view

  Scenario: Everyone delivers every message, its sender too
    Two of three members each multicast one message in the first view, without any faults.
    The rule is that every member reports view 1, sends its rcvd vector to all members and delivers every stable message, including its own.
    Given 3 group members
    When in slot 1 client A multicasts one at P1
    And in slot 1 client B multicasts two at P3
    Then in slot 1 the view is P1, P2 and P3
    And the deliveries at P1, P2 and P3 are one and two

  Scenario: Equal texts are different messages
    One client multicasts the same text twice.
    The rule is that each message is delivered once, and a message is identified by its client and its number, not by its text.
    Given 3 group members
    When in slot 1 client A multicasts again at P2
    And in slot 1 client A multicasts again at P2
    Then the deliveries at P1, P2 and P3 are again and again

  @points:2
  Scenario: Each sender's order is kept in a crowd
    Six clients multicast many messages through three members at the same time, and one link is slow.
    The rule is that every member delivers each sender's messages in the order in which they were sent, without gaps.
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
    Three messages from P1 reach P2 at once, but reach P3 only after a delay.
    The rule is that a message is delivered, and its client is answered, only when it is stable, which means that all members have it.
    Given 3 group members
    When in slot 1 messages from P1 and P2 to P3 are held
    And in slot 1 client A multicasts first at P1
    And in slot 1 client B multicasts second at P1
    And in slot 1 client C multicasts third at P1
    Then nothing is delivered at P1, P2 and P3 in slot 1
    And the deliveries at P1, P2 and P3 are first, second and third

  Scenario: A silent member stays until it is suspected
    P3 crashes but is suspected only two slots later. A message is multicast in the meantime.
    The rule is that a member stays in the view until it is suspected, and until then no message is stable without it.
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
