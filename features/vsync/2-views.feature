@vsync @final
Feature: Views change

  @points:2
  Scenario: Four views: P2 fails, returns as P3 fails, and P3 returns
    P2 crashes, and comes back when P3 crashes. P3 comes back later, and messages are multicast between the changes.
    The rule is that the coordinator changes the view both when a member is suspected and when a member asks to join.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P2      | P2        |
      | 3-4  | P3      | P3        |
      | 5-6  |         |           |
    When in slot 1 client A multicasts m1 at P2
    And in slot 2 client A multicasts m2 at P1
    And in slot 4 client A multicasts m3 at P4
    And in slot 6 client A multicasts m4 at P3
    Then in slot 1 the view is P1, P2, P3 and P4
    And in slot 2 the view is P1, P3 and P4
    And in slots 3-4 the view is P1, P2 and P4
    And in slots 5-6 the view is P1, P2, P3 and P4
    And the deliveries at P1 and P4 are m1, m2, m3 and m4
    And the deliveries at P2 are m3 and m4
    And the deliveries at P3 are m4

  @points:2
  Scenario: A member that rejoins gets nothing old
    The coordinator P1 crashes and comes back. Messages are multicast before, during and after its absence.
    The rule is that a member that comes back joins as a new member through the oldest live member, and gets no older message.
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1      | P1        |
      | 3-4  |         |           |
    When in slot 1 client A multicasts old at P1
    And in slot 2 client A multicasts between at P2
    And in slot 4 client A multicasts new at P1
    Then in slots 3-4 the view is P1, P2 and P3
    And the deliveries at P1 are new
    And the deliveries at P2 and P3 are old, between and new

  Scenario: Two join while another leaves
    P4 and P5 ask to join in the same slot in which the coordinator P1 crashes.
    The rule is that the oldest live member coordinates, and it must handle every suspicion and every request to join.
    Given 5 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    | P4, P5  | P4, P5    |
      | 2-3  | P1      | P1        |
    When in slot 1 client A multicasts early at P3
    And in slot 3 client A multicasts late at P5
    Then in slot 1 the view is P1, P2 and P3
    And in slots 2-3 the view is P2, P3, P4 and P5
    And the deliveries at P4 and P5 are late

  Scenario: The last member goes on alone
    Two of three members crash at the same time, and one of them is the coordinator.
    The rule is that the oldest live member coordinates and installs a view of the live members, even if it is the only one.
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1, P2  | P1, P2    |
    When in slot 2 client A multicasts alone at P3
    Then in slot 2 the view is P3
    And the deliveries at P3 are alone

  @points:2
  Scenario: A message for a view that is not yet installed is kept
    P4 joins while the messages from P3 to it are delayed, so multicasts of the new view may reach it before that view.
    The rule is that a message that arrives before its view is kept until that view is installed.
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
      | 3-4  |         |           |
    When in slot 3 messages from P3 to P4 are held
    And in slot 3 client A multicasts first at P1
    And in slot 3 client B multicasts second at P2
    And in slot 3 client C multicasts third at P4
    Then in slot 4 the view is P1, P2, P3 and P4
    And the deliveries at P1, P2 and P3 are first, second and third
