@boneybank @checkpoint @boney
Feature: Boney gives each slot one value
  compareAndSwap(slot, value) returns the first value that was ordered for the slot.

  Background:
    Given 3 Boney servers

  Scenario: The first proposal wins a slot, and later callers read it
    Two clients propose different values for the same slot, one after the other.
    The rule is that compareAndSwap returns the first value that was ordered for the slot, and later calls do not change it.
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 client 8 proposes 5 for slot 1
    And in slot 2 client 7 proposes 6 for slot 1
    Then client 7 sees:
      | slot | operation            | value |
      | 1    | compareAndSwap(1, 4) | 4     |
      | 2    | compareAndSwap(1, 6) | 4     |
    And client 8 sees:
      | slot | operation            | value |
      | 1    | compareAndSwap(1, 5) | 4     |

  Scenario: Slots are independent, and may be asked for in any order
    A client proposes values for slots 30, 2 and 1, in this order, and then asks for two of them again.
    The rule is that each slot keeps the first value that was ordered for it, whatever happens to other slots.
    When in slot 1 client 7 proposes 6 for slot 30
    And in slot 1 client 7 proposes 5 for slot 2
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 client 7 proposes 4 for slot 30
    And in slot 1 client 7 proposes 4 for slot 2
    Then client 7 sees:
      | operation             | value |
      | compareAndSwap(30, 6) | 6     |
      | compareAndSwap(2, 5)  | 5     |
      | compareAndSwap(1, 4)  | 4     |
      | compareAndSwap(30, 4) | 6     |
      | compareAndSwap(2, 4)  | 5     |

  @points:2
  Scenario: Callers that race for a slot all get one of their proposals
    Three clients propose different values for one slot at the same time.
    The rule is that all answers for a slot are the same value, and that value is one of the proposals.
    When in slot 1 these happen at once:
      | client | operation            |
      | 7      | compareAndSwap(1, 4) |
      | 8      | compareAndSwap(1, 5) |
      | 9      | compareAndSwap(1, 6) |
    Then client 7 sees:
      | slot | value       |
      | 1    | 4 or 5 or 6 |
    And answers are due in slot 1
    And no rule is broken

  @points:2
  Scenario: Commands that wait together are all ordered
    Five calls arrive while all Boney servers are frozen, so they all wait when the servers wake up.
    The rule is that a Paxos instance decides a batch of commands, and every command in the batch is executed and answered.
    Given the schedule:
      | slot | frozen  |
      | 1    | 1, 2, 3 |
      | 2    |         |
    When in slot 1 these happen at once:
      | client | operation            |
      | 7      | compareAndSwap(3, 4) |
      | 8      | compareAndSwap(1, 5) |
      | 9      | compareAndSwap(2, 6) |
      | 10     | compareAndSwap(2, 4) |
      | 11     | compareAndSwap(4, 5) |
    Then there is no answer before slot 2
    And answers are due in slot 2
    And client 7 sees:
      | value |
      | 4     |
    And client 8 sees:
      | value |
      | 5     |
    And client 9 sees:
      | value  |
      | 4 or 6 |
