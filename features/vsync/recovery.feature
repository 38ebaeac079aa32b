@vsync @final
Feature: Joins, late messages and failed calls

  @points:2
  Scenario: Calls that fail, come twice or overtake each other keep the order
    Members multicast while a link is cut, calls arrive in reverse order and replies are lost.
    The rule is that each sender's messages are delivered once, in order and without gaps, so failed calls must be retried.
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
    P4 crashes with unstable messages. The calls of the flush then fail, arrive twice or arrive in reverse order.
    The rule is that all survivors deliver the same messages before the next view, so flush calls must be retried and be safe to repeat.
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
    A delayed message from the crashed P4 reaches only P2, after P2 has answered the flush.
    The rule is that after its flush_ok, a survivor takes messages of the old view only from the coordinator's flush, and drops all others.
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
    P3 multicasts a message, crashes and joins again. The old message reaches the others only when P3 is back.
    The rule is that a message that arrives after its view is dropped, even if its sender has joined again under the same id.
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

  @points:3
  Scenario: A survivor delivers nothing by itself during a flush
    A message from P2 and the vectors that make it stable reach P3 after P3 has answered the flush. Clients keep multicasting.
    The rule is that a survivor stops sending and delivering when it answers a flush, and continues only at the view change.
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
    A member crashes with an unstable message and comes back before anyone has suspected it.
    The rule is that a request to join shows that the member's earlier life is over, so the view must change even without a suspicion.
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
    P3 once, and then P1 twice, crash right after answering a client and are back in the next slot. Nobody suspects them.
    The rule is that a member that comes back starts a new life, identified by its id and its first slot, and must join as a new member.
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
    P4 asks to join, and the coordinator P1 crashes before anyone gets a message from it about that.
    The rule is that the next coordinator takes over and must admit the joiner, so the request to join must reach it too.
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
    The coordinator P1 admits P3, and crashes after each message of that view change in turn. P2 takes over.
    The rule is that a new coordinator must not contradict a view_change that has already reached a survivor.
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

  @points:3
  Scenario: A joiner does not install a view that the older members never get
    Only the joiner P4 gets the view change before the coordinator crashes. The next coordinator chooses another view with that number.
    The rule is that a joiner must not install its first view before every live older member has that view.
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

  @points:3
  Scenario Outline: A view change that has reached only <lucky> stands
    The coordinator crashes when its view change has reached only one survivor. The other survivors get it late or never.
    The rule is that a new coordinator must not contradict a view_change that has already reached a survivor.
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
    The view change of the crashed coordinator P1 is delayed, and reaches P3 while P2 runs the next flush.
    The rule is that all survivors install the same views, so a survivor that has answered a new flush ignores the old coordinator.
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
    P4 crashes while the coordinator is passing on the unstable messages. Some of them were known only to P4 before the flush.
    The rule is that if a survivor crashes, the flush starts again without it, and all who remain still deliver the same messages.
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
    P3 asks to join and crashes before the view change is finished. It comes back later and asks again.
    The rule is that a suspicion ends all earlier lives of a member, even one that was still joining, but a later life may join.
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
    P4 is suspected for one slot only, and is back while the flush that removes it is still running.
    The rule is that a member must remember a suspicion, because the earlier life stays dead when its id leaves the list of suspects.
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
    P4 joins while the messages from P3 to it are delayed, so several multicasts may reach it before its first view.
    The rule is that messages that arrive before their view are kept, and are later delivered in each sender's order.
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

  @points:2
  Scenario: A joiner does not take the view of its earlier life for its own
    P4 is admitted but hears nothing of it, crashes and is back at once. Messages for its earlier life may then reach it.
    The rule is that a joiner begins with a view that admits its present life, so it must ignore a view for an earlier life.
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
    P1 may crash twice in a row, and its delayed messages arrive after that. P2 also crashes and comes back, and nobody is suspected.
    The rule is that a request to join shows that the member's earlier life is over, and then the oldest live member coordinates.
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

  @points:2
  Scenario: A survivor that does not suspect the dead coordinator yet ignores it after the next flush
    P3 learns of the crash of P1 only from the flush of P2. The delayed view change of P1 then reaches P3 before that of P2.
    The rule is that a survivor that has answered a new flush ignores the old coordinator, even if it does not suspect it yet.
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
