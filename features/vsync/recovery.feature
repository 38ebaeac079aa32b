@vsync @final
Feature: Joins, late messages and failed calls

  @points:2
  Scenario: Calls that fail, come twice or overtake each other keep the order
    Given 3 group members
    And 4 slots without faults
    When in slot 1 the link from P1 to P2 is cut
    And in slot 1 client A multicasts a at P1
    And in slot 2 calls from P1 and P2 to P3 are held, and then arrive last first
    And in slot 2 client B multicasts b at P1
    And in slot 2 client C multicasts c at P1
    And in slot 2 client D multicasts d at P1
    And in slot 2 client E multicasts e at P2
    And in slot 3 calls from P1 and P2 to P3 lose their first reply
    And in slot 3 client F multicasts f at P2
    Then the deliveries at P1, P2 and P3 are a, b, c, d, e and f

  @points:2
  Scenario: The calls of a flush fail, come twice and overtake each other
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-5  | P4      | P4        |
    When in slot 1 messages from P4 to P1 and P2 are held
    And in slot 1 client A multicasts a at P4
    And in slot 1 client B multicasts b at P4
    And in slots 1-3 calls from P2 to P3 are held, and then arrive last first
    And in slot 1 client C multicasts c at P2
    And in slot 2 the link from P1 to P2 is cut
    And in slot 3 calls from P1 to P3 are held, and then arrive last first
    And in slots 3-4 calls from P1 to P2 lose their first reply
    And in slot 3 client D multicasts d at P2
    And in slot 3 client E multicasts e at P2
    Then in slot 5 the view is P1, P2 and P3

  @points:3
  Scenario Outline: A dead sender's message arrives <when>
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-5  | P4      | P4        |
    When in slot 1 messages from P4 to P1 and P3 are held
    And in slots 1-<until> messages from P4 to P2 are held, and outlive their sender
    And in slot 1 client A multicasts ghost at P4
    And in slot 2 messages from P3 to P1 are held
    And in slot 3 messages from P1 to P3 are held
    And in slot 5 client B multicasts after at P2
    Then in slot 5 the view is P1, P2 and P3

    Examples:
      | when                  | until |
      | during the flush      | 2     |
      | after the view change | 4     |

  @points:3
  Scenario: A message of an earlier life does not count for the next
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P3      | P3        |
      | 3-5  |         |           |
    When in slots 1-2 messages from P3 to P1 and P2 are held, and outlive their sender
    And in slot 1 client A multicasts ghost at P3
    And in slot 3 client B multicasts new at P3
    And in slot 4 client C multicasts newer at P3
    Then in slot 5 the view is P1, P2 and P3
    And the deliveries at P3 are new and newer

  # A survivor's message reaches P3 after P3 has answered the flush, and so do the vectors that make it stable.
  @points:3
  Scenario: A survivor delivers nothing by itself during a flush
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-5  | P4      | P4        |
    When in slots 1-2 messages from P2 to P3 are held
    And in slot 1 client A multicasts one at P2
    And in slot 1 client B multicasts two at P3
    And in slots 2-3 messages from P2 to P1 are held
    And in slot 2 client C multicasts three at P3
    And in slot 3 client D multicasts four at P3
    And in slot 3 client E multicasts five at P1
    And in slot 4 messages from P1 to P3 are held
    And in slot 4 client F multicasts six at P3
    Then the deliveries at P1, P2 and P3 are one, two, three, four, five and six

  @points:3
  Scenario Outline: <who> is back before anyone has suspected it
    Given 3 group members
    And the schedule:
      | slot | crashed |
      | 1-2  |         |
      | 3    | <who>   |
      | 4-6  |         |
    When in slot 1 client A multicasts old at <who>
    And in slot 2 messages from <who> to P2 are held
    And in slot 2 client B multicasts half at <who>
    And in slot 5 client D multicasts new at <who>
    Then in slots 4-6 the view is P1, P2 and P3
    And the deliveries at <who> are new

    Examples:
      | who |
      | P1  |
      | P3  |

  @points:2
  Scenario: A member that is back in the very next slot joins as a new one
    Given 3 group members
    And 5 slots without faults
    When in slot 1 server P3 crashes at once after 1 answer
    And in slot 1 client A multicasts old at P3
    And in slot 2 client B multicasts new at P3
    And in slot 3 server P1 crashes at once after 1 answer
    And in slot 3 client C multicasts first at P1
    And in slot 4 server P1 crashes at once after 1 answer
    And in slot 4 client D multicasts second at P1
    Then in slot 2 the view is P1, P2 and P3
    And in slot 5 the view is P1, P2 and P3

  @points:3
  Scenario: A joiner gets in although the coordinator dies with its request
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P4      | P4        |
      | 2    |         |           |
      | 3-4  | P1      | P1        |
    When in slot 2 messages from P1 to P2, P3 and P4 are held
    And in slot 2 client A multicasts knock at P4
    Then in slots 3-4 the view is P2, P3 and P4
    And the deliveries at P2, P3 and P4 are knock

  @points:4
  Scenario: The coordinator dies at any point of a join
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P3      | P3        |
      | 2    |         |           |
      | 3-4  | P1      | P1        |
    When in slot 2 server P1 crashes after each of its messages in turn
    And in slot 2 client A multicasts knock at P3
    And in slot 3 client B multicasts after at P2
    Then in slots 3-4 the view is P2 and P3

  # Only the joiner gets the view change. The next coordinator chooses another view with that number.
  @points:3
  Scenario: A joiner does not install a view that the older members never get
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P4      | P4        |
      | 2-5  |         |           |
      | 6-7  | P1      | P1        |
    When in slot 2 messages from P2 and P3 to P1 are held
    And in slot 3 messages from P1 to P2 and P3 are held
    And in slot 4 messages from P2 and P3 to P1 are held
    And in slot 5 messages from P1 to P2 and P3 are held
    And in slot 5 client A multicasts knock at P4
    And in slot 7 client B multicasts after at P2
    Then in slots 6-7 the view is P2, P3 and P4

  # The view change reaches only one survivor. For the other it comes late, or never.
  @points:3
  Scenario Outline: A view change that has reached only <lucky> stands
    Given 5 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-6  | P5      | P5        |
      | 7-9  | P1, P5  | P1, P5    |
    When in slot 1 messages from P5 to P2, P3 and P4 are held
    And in slot 1 client A multicasts half at P5
    And in slot 2 messages from P2, P3 and P4 to P1 are held
    And in slot 3 messages from P1 to P2, P3 and P4 are held
    And in slot 4 messages from P2, P3 and P4 to P1 are held
    And in slots 5-8 messages from P1 to <others> are held, and outlive their sender
    And in slots 5-7 messages from <lucky> to <others> are held
    And in slot 6 client B multicasts meanwhile at <lucky>
    And in slot 9 client C multicasts after at P3
    Then in slot 9 the view is P2, P3 and P4

    Examples:
      | lucky | others    |
      | P2    | P3 and P4 |
      | P4    | P2 and P3 |

  @points:3
  Scenario Outline: A dead coordinator's view change arrives <when> of the next flush
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-5  | P4      | P4        |
      | 6-11 | P1, P4  | P1, P4    |
    When in slot 2 messages from P2 and P3 to P1 are held
    And in slot 3 messages from P1 to P2 and P3 are held
    And in slot 4 messages from P2 and P3 to P1 are held
    And in slot 5 messages from P1 to P2 are held
    And in slots 5-<until> messages from P1 to P3 are held, and outlive their sender
    And in slot 6 messages from P3 to P2 are held
    And in slot 7 messages from P2 to P3 are held
    And in slot 8 messages from P3 to P2 are held
    And in slots 9-10 messages from P2 to P3 are held
    And in slot 11 client A multicasts after at P3
    Then in slot 11 the view is P2 and P3

    Examples:
      | when         | until |
      | at the start | 6     |
      | at the end   | 9     |

  @points:3
  Scenario: A member dies in the second step of a flush, with a message that only it has
    Given 5 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P5      | P5        |
      | 4-5  | P4, P5  | P4, P5    |
    When in slot 1 messages from P5 to P1, P2 and P3 are held
    And in slot 1 messages from P4 to P1, P2 and P3 are held
    And in slot 1 client A multicasts half at P5
    And in slot 1 client B multicasts own at P4
    And in slot 2 messages from P4 to P2 and P3 are held
    And in slot 2 messages from P3 to P1 are held
    And in slot 3 messages from P1 and P4 to P2 and P3 are held
    And in slot 3 messages from P1 to P4 are held
    And in slot 4 messages from P3 to P1 are held
    And in slot 4 client C multicasts after at P3
    Then in slot 5 the view is P1, P2 and P3

  @points:2
  Scenario: A joiner dies before it is in, and joins again
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P3      | P3        |
      | 2    |         |           |
      | 3-4  | P3      | P3        |
      | 5-6  |         |           |
    When in slots 2-3 messages from P2 to P1 are held
    And in slot 4 client A multicasts without at P2
    And in slot 6 client B multicasts with at P3
    Then in slot 4 the view is P1 and P2
    And in slots 5-6 the view is P1, P2 and P3
    And the deliveries at P3 are with

  @points:2
  Scenario: A suspicion is remembered when its member is back during the flush
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
      | 3-5  |         |           |
    When in slot 1 messages from P3 to P4 are held
    And in slot 1 client A multicasts old at P3
    And in slots 2-3 messages from P2 to P1 are held
    And in slot 3 messages from P4 to P1 are held
    And in slot 5 client B multicasts new at P4
    Then in slot 5 the view is P1, P2, P3 and P4

  @points:2
  Scenario: Messages that come before their view keep their order
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P4      | P4        |
      | 2-3  |         |           |
    When in slot 2 messages from P3 to P4 are held
    And in slot 2 client A multicasts one at P1
    And in slot 2 client B multicasts two at P1
    And in slot 2 client C multicasts three at P2
    And in slot 2 client D multicasts four at P2
    Then in slot 3 the view is P1, P2, P3 and P4
    And the deliveries at P1, P2 and P3 are one, two, three and four

  # P4 is admitted, but hears nothing of it. It is killed at the end of that slot, and is back at once.
  @points:2
  Scenario: A joiner does not take the view of its earlier life for its own
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P4      | P4        |
      | 2-4  |         |           |
    When in slot 2 messages from P1, P2 and P3 to P4 are held
    And in slot 2 client A multicasts old at P1
    And in slot 2 server P4 crashes after 1000 messages
    And in slot 4 client B multicasts new at P4
    Then in slot 4 the view is P1, P2, P3 and P4
    And the deliveries at P1, P2 and P3 are old and new

  Scenario: A coordinator crashes in two lives in a row, while others join
    Given 3 group members
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | P2      |
      | 3    |         |
    When in slot 1 server P1 crashes after 8 messages
    And in slots 2-3 messages from P1 to P3 are held, and outlive their sender
    And in slot 2 server P1 crashes after 8 messages
    And in slot 3 client 22 multicasts m19 at P2
    Then no rule is broken

  # P3 learns of the death of P1 only from the flush of P2. The view change of P1 then reaches it before that of P2.
  @points:2
  Scenario: A survivor that does not suspect the dead coordinator yet ignores it after the next flush
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected | suspicions     |
      | 1    |         |           |                |
      | 2-5  | P4      | P4        |                |
      | 6-10 | P1, P4  | P4        | P2 suspects P1 |
      | 11   | P1, P4  | P1, P4    |                |
    When in slot 2 messages from P2 and P3 to P1 are held
    And in slot 3 messages from P1 to P2 and P3 are held
    And in slot 4 messages from P2 and P3 to P1 are held
    And in slot 5 messages from P1 to P2 are held
    And in slots 5-9 messages from P1 to P3 are held, and outlive their sender
    And in slot 6 messages from P3 to P2 are held
    And in slot 7 messages from P2 to P3 are held
    And in slot 8 messages from P3 to P2 are held
    And in slots 9-10 messages from P2 to P3 are held
    And in slot 11 client A multicasts after at P3
    Then in slot 11 the view is P2 and P3
