@vsync @final
Feature: The flush

  @points:3
  Scenario Outline: A sender dies when only <lucky> has its message
    P4 crashes when only one survivor has received its message.
    The rule is that the flush passes all unstable messages to every survivor, so that all survivors deliver the same messages.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
    When in slots 1-2 messages from P4 to <others> are held
    And in slot 1 messages from <lucky> to <others> are held
    And in slot 1 client A multicasts half at P4
    And in slot 2 client B multicasts after at P2
    Then nothing is delivered at P1, P2 and P3 in slot 1
    And in slot 2 the view is P1, P2 and P3

    Examples:
      | lucky | others    |
      | P1    | P2 and P3 |
      | P3    | P1 and P2 |

  @points:3
  Scenario: A message that one has delivered reaches all survivors
    A message becomes stable at P1, but P2 never gets the rcvd vector of P3. P3 then crashes.
    The rule is that at a view change each survivor delivers the remaining messages of the old view, even those that it has not seen stable.
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P3      | P3        |
    When in slots 1-2 messages from P3 to P2 are held
    And in slot 1 client A multicasts stable at P1
    Then the deliveries at P1 and P2 are stable

  @points:3
  Scenario: A survivor's message that is still on its way belongs to the old view
    Two messages from P2 have not reached P3 yet when the crash of P4 starts a view change.
    The rule is that a message is delivered in the view in which it was sent, so the flush must pass it on before the view changes.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P4      | P4        |
    When in slots 1-2 messages from P2 to P3 are held
    And in slot 1 client A multicasts slow at P2
    And in slot 1 client B multicasts slower at P2
    Then in slot 3 the view is P1, P2 and P3
    And the deliveries at P1, P2 and P3 are slow and slower

  @points:2
  Scenario: A message that is asked for during a flush waits for the next view
    A client asks P2 to multicast while the coordinator still waits for the flush_ok of P3.
    The rule is that a member stops sending when it answers a flush, and keeps new client requests for the next view.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-4  | P4      | P4        |
    When in slots 2-3 messages from P3 to P1 are held
    And in slot 3 client A multicasts meanwhile at P2
    Then in slot 4 the view is P1, P2 and P3
    And the deliveries at P1, P2 and P3 are meanwhile

  @points:3
  Scenario: A sender dies after any of its messages
    P3 crashes after each message of a multicast in turn.
    The rule is that the message of a crashed sender is delivered by all survivors or by none.
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P3      | P3        |
    When in slot 1 client A multicasts whole at P3
    And in slot 2 server P3 crashes after each of its messages in turn
    And in slot 2 client A multicasts half at P3
    And in slot 3 client B multicasts after at P2
    Then in slot 3 the view is P1 and P2

  @points:4
  Scenario: The coordinator dies at any point of a flush
    The coordinator P1 removes P4, and crashes after each message of that flush in turn. P2 takes over.
    The rule is that a new coordinator must not contradict a view_change that has already reached a survivor.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
      | 3    | P1, P4  | P1, P4    |
    When in slots 1-2 messages from P4 to P2 and P3 are held
    And in slot 1 client A multicasts half at P4
    And in slot 2 server P1 crashes after each of its messages in turn
    And in slot 3 client B multicasts after at P3
    Then in slot 3 the view is P2 and P3

  @points:2
  Scenario: A member dies while the flush waits for it
    P3 crashes while the coordinator is waiting for its flush_ok.
    The rule is that if a survivor crashes during a flush, the flush starts again without it.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
      | 3    | P3, P4  | P3, P4    |
    When in slots 1-3 messages from P3 to P1 are held
    And in slot 1 client A multicasts unstable at P2
    Then in slot 3 the view is P1 and P2
    And the deliveries at P1 and P2 are unstable
