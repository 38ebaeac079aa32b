@vsync
Feature: Silence is no consent
  Many real seconds pass here, so timeouts expire and calls are retried. A timeout never replaces the reply of a member.

  @checkpoint @points:3
  Scenario: A silent member holds up delivery and the receipt, however long it takes
    A partition cuts off P4 for 12 real seconds, but nobody suspects it. Lost replies make P1 repeat its calls to P2.
    The rule is that a message is delivered, and its client is answered, only when all members have it. A timeout does not change that.
    Given 4 group members
    And 2 slots without faults
    And 12 real seconds pass in slot 1
    When in slot 1 a partition separates P4 from P1, P2 and P3
    And in slot 1 calls from P1 to P2 lose their first reply
    And in slot 1 client A multicasts patient at P1
    Then nothing is delivered at P1, P2, P3 and P4 in slot 1
    And client A gets no answer before slot 2
    And the deliveries at P1, P2, P3 and P4 are patient

  @final @points:3
  Scenario: A flush waits for a silent survivor, however long it takes
    P5 crashes. The flush_ok of P4, with a message that only P4 has, takes 12 real seconds.
    The rule is that the coordinator waits for the flush_ok of every member that is not suspected, without a timeout.
    Given 5 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P5      | P5        |
    And 12 real seconds pass in slot 2
    When in slots 1-2 messages from P4 to P1, P2 and P3 are held
    And in slot 1 client A multicasts unheard at P4
    And in slot 2 calls from P1 to P2 lose their first reply
    Then in slot 3 the view is P1, P2, P3 and P4
    And the deliveries at P1, P2, P3 and P4 are unheard

  @final @points:3
  Scenario: A view change waits until every survivor has the unstable messages, however long it takes
    The coordinator cannot get an unstable message to P3 for 12 real seconds during a flush, and then crashes.
    The rule is that the coordinator sends view_change only after every survivor has confirmed that it has all unstable messages.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P4      | P4        |
      | 4    | P1, P4  | P1, P4    |
    And 12 real seconds pass in slot 3
    When in slot 1 messages from P4 to P2 and P3 are held
    And in slot 1 client A multicasts half at P4
    And in slot 2 messages from P3 to P1 are held
    And in slot 3 messages from P1 to P3 are held
    Then in slot 4 the view is P2 and P3
