@vsync @final
Feature: Other names and numbers

  @points:2
  Scenario: The oldest member coordinates, whatever its name and its place
    P9, P10 and P1 crash and join again in turn, so the oldest member is not always the first in the config or by name.
    The rule is that the oldest live member coordinates, and the config order decides only among members that joined in the same view.
    Given the group members are P9, P10, P1 and P100
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P9      | P9        |
      | 3    |         |           |
      | 4    | P10     | P10       |
      | 5    |         |           |
      | 6    | P1      | P1        |
      | 7    |         |           |
    When in slot 1 client A multicasts a at P1
    And in slot 2 client A multicasts b at P100
    And in slot 3 client A multicasts c at P9
    And in slot 4 client A multicasts d at P9
    And in slot 5 client A multicasts e at P10
    And in slot 6 client A multicasts f at P10
    And in slot 7 client A multicasts g at P1
    Then the deliveries at P100 are a, b, c, d, e, f and g

  @points:2
  Scenario: Message 11 of client A is not message 1 of client A1, and 70 keep their order
    Message 11 of client A and message 1 of client A1 both give "A11" if joined as text. P1 sends 71 messages in all.
    The rule is that each message is delivered once and in its sender's order, so its client and its number must be kept as separate values.
    Given 3 group members
    When in slot 1 client A1 multicasts same at P1
    And in slot 1 these happen at once:
      | client | operation            | times |
      | A      | multicast same at P1 | 12    |
      | B, C   | multicast more at P1 | 29    |
    Then answers are due in slot 1

  @points:3
  Scenario: A flush carries twelve messages of a dead sender in their order
    P3 crashes with up to twelve unstable messages that P1 has not received, so the flush must pass them on.
    The rule is that each sender's messages are delivered in their numeric order and without gaps, also when they come from a flush.
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3    | P3      | P3        |
    When in slot 1 these happen at once:
      | client | operation             | times |
      | M      | multicast early at P3 | 3     |
    And in slot 2 messages from P3 and P2 to P1 are held
    And in slot 2 these happen at once:
      | client                             | operation            |
      | A, B, C, D, E, F, G, H, I, J, K, L | multicast late at P3 |
      | N, O                               | multicast own at P2  |
    Then in slot 3 the view is P1 and P2

  @points:2
  Scenario: Views and slots count past ten
    P2 and P3 crash and join again many times, so the view numbers and the slot numbers reach two digits.
    The rule is that views count up by one and a life is identified by its first slot, so both must be compared as numbers, not as text.
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P3      | P3        |
      | 3    |         |           |
      | 4    | P2      | P2        |
      | 5    |         |           |
      | 6    | P3      | P3        |
      | 7    |         |           |
      | 8    | P2      | P2        |
      | 9    |         |           |
      | 10   | P2      | P2        |
      | 11   |         |           |
      | 12   | P3      | P3        |
    When in slot 9 client A multicasts nine at P2
    And in slot 10 client A multicasts ten at P3
    And in slot 11 client A multicasts eleven at P2
    And in slot 12 client A multicasts twelve at P2
    Then the deliveries at P2 are eleven and twelve
