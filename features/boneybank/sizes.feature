@boneybank
Feature: Other groups, ids and numbers

  @checkpoint @paxos @points:2
  Scenario: Boney's ids are numbers, and may have gaps
    The Boney servers have the ids 2, 9, 10, 11 and 100, and the leader changes in every slot. One slot number and one value are large.
    The rule is that the leader is the unsuspected server with the lowest id. Ids are compared as numbers and may have gaps.
    Given the Boney servers are 2, 9, 10, 11 and 100
    And the schedule:
      | slot | frozen  | suspected    |
      | 1    | 10, 100 |              |
      | 2    | 2, 10   | 2            |
      | 3    | 2, 9    | 2, 9         |
      | 4    | 10, 11  | 2, 9, 10, 11 |
    When in slot 1 client 7 proposes 999999999 for slot 1
    And in slot 2 client 7 proposes 12 for slot 11
    And in slot 3 client 7 proposes 13 for slot 10
    And in slot 4 client 7 proposes 14 for slot 1
    And in slot 4 client 7 proposes 15 for slot 999999999
    Then client 7 sees:
      | slot | value     |
      | 1    | 999999999 |
      | 2    | 12        |
      | 3    | 13        |
      | 4    | 999999999 |
      | 4    | 15        |

  @checkpoint @paxos @points:2
  Scenario: Two halves of four Boney servers decide nothing
    A partition splits four Boney servers into two pairs. Each pair has a leader and gets a different proposal.
    The rule is that a quorum is more than half of the whole group, so two of four servers cannot decide.
    Given the Boney servers are 10, 40, 70 and 100
    And the schedule:
      | slot | suspicions             |
      | 1    |                        |
      | 2    | 70, 100 suspect 10, 40 |
      | 3    |                        |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 a partition separates 10 and 40 from 70 and 100
    And in slot 2 the requests of client 7 reach only 10 and 40
    And in slot 2 the requests of client 8 reach only 70 and 100
    And in slot 2 client 7 proposes 5 for slot 2
    And in slot 2 client 8 proposes 6 for slot 2
    Then nothing asked in slot 2 is answered before slot 3
    And answers are due in slot 3

  @checkpoint @paxos @points:2
  Scenario: A leader that has missed 70 elections learns them all
    Server 2 is frozen while the values of 70 slots are decided, and then becomes the leader.
    The rule is that a server that missed decisions must catch up on all of them, however many there are.
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 2      | 2         |
      | 2    | 1      | 1         |
    When in slots 1-2 the requests of client 7 reach only 1 and 3
    And client 7 runs these steps:
      | steps                                                                                                             |
      | compareAndSwap(1, 4); compareAndSwap(2, 4); compareAndSwap(3, 4); compareAndSwap(4, 4); compareAndSwap(5, 4)      |
      | compareAndSwap(6, 4); compareAndSwap(7, 4); compareAndSwap(8, 4); compareAndSwap(9, 4); compareAndSwap(10, 4)     |
      | compareAndSwap(11, 4); compareAndSwap(12, 4); compareAndSwap(13, 4); compareAndSwap(14, 4); compareAndSwap(15, 4) |
      | compareAndSwap(16, 4); compareAndSwap(17, 4); compareAndSwap(18, 4); compareAndSwap(19, 4); compareAndSwap(20, 4) |
      | compareAndSwap(21, 4); compareAndSwap(22, 4); compareAndSwap(23, 4); compareAndSwap(24, 4); compareAndSwap(25, 4) |
      | compareAndSwap(26, 4); compareAndSwap(27, 4); compareAndSwap(28, 4); compareAndSwap(29, 4); compareAndSwap(30, 4) |
      | compareAndSwap(31, 4); compareAndSwap(32, 4); compareAndSwap(33, 4); compareAndSwap(34, 4); compareAndSwap(35, 4) |
      | compareAndSwap(36, 4); compareAndSwap(37, 4); compareAndSwap(38, 4); compareAndSwap(39, 4); compareAndSwap(40, 4) |
      | compareAndSwap(41, 4); compareAndSwap(42, 4); compareAndSwap(43, 4); compareAndSwap(44, 4); compareAndSwap(45, 4) |
      | compareAndSwap(46, 4); compareAndSwap(47, 4); compareAndSwap(48, 4); compareAndSwap(49, 4); compareAndSwap(50, 4) |
      | compareAndSwap(51, 4); compareAndSwap(52, 4); compareAndSwap(53, 4); compareAndSwap(54, 4); compareAndSwap(55, 4) |
      | compareAndSwap(56, 4); compareAndSwap(57, 4); compareAndSwap(58, 4); compareAndSwap(59, 4); compareAndSwap(60, 4) |
      | compareAndSwap(61, 4); compareAndSwap(62, 4); compareAndSwap(63, 4); compareAndSwap(64, 4); compareAndSwap(65, 4) |
      | compareAndSwap(66, 4); compareAndSwap(67, 4); compareAndSwap(68, 4); compareAndSwap(69, 4); compareAndSwap(70, 4) |
    And in slot 2 client 8 proposes 5 for slot 70
    And in slot 2 client 8 proposes 5 for slot 10
    And in slot 2 client 8 proposes 5 for slot 71
    Then client 8 sees:
      | slot | value |
      | 2    | 4     |
      | 2    | 4     |
      | 2    | 5     |

  @final @elections @points:2
  Scenario: The bank's ids are numbers, and may have gaps
    The bank servers have the ids 2, 9, 10, 11 and 100, and the primary changes in every slot.
    The rule is that each bank server proposes the lowest id that it does not suspect. Ids are compared as numbers and may have gaps.
    Given the Boney servers are 1, 20 and 300
    And the bank servers are 2, 9, 10, 11 and 100
    And the schedule:
      | slot | frozen | suspected    |
      | 1    |        |              |
      | 2    | 2      | 2            |
      | 3    | 2, 9   | 2, 9         |
      | 4    | 10, 11 | 2, 9, 10, 11 |
      | 5    | 100    | 10, 100      |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 10
    And in slot 3 client 7 withdraws 20
    And in slot 4 client 7 withdraws 30
    And in slot 5 client 7 withdraws 35
    Then every bank server proposes the lowest one that it does not suspect
    And every reply says truly whether it comes from the primary
    And the final balance is 5

  @final @accounts @points:2
  Scenario: Client 7's request 11 is not client 71's request 1
    Request 11 of client 7 and request 1 of client 71 both give "711" if joined as text. The accounts Alice and alice also differ.
    The rule is that an operation is identified by its client and its number, which must be kept as two separate values.
    Given 3 Boney servers and 3 bank servers
    When in slot 1 these happen at once:
      | client | operation | times |
      | 7      | deposit 1 | 12    |
    And in slot 1 client 71 deposits 100
    And in slot 1 client 71 deposits 100
    And in slot 1 client 71 deposits 5 into Alice
    And in slot 1 client 71 withdraws 5 from alice
    Then the final balance is 212
    And the final balance of Alice is 5

  @final @accounts
  Scenario: Money is exact from its smallest part to more than 53 bits
    The amounts range from 0.00000001 to almost 1000000000000, and need more digits than a double can hold.
    The rule is that money is an exact decimal number, so no amount or balance may be rounded.
    Given 3 Boney servers and 3 bank servers
    When in slot 1 client 7 deposits 0.00000001
    And in slot 1 client 7 withdraws 0
    And in slot 1 client 7 deposits 999999999999.99999999
    And in slot 1 client 7 deposits 999999999999.99999999
    And in slot 1 client 7 withdraws 0.00000002
    And in slot 1 client 7 withdraws 999999999999.99999999
    And in slot 1 client 7 withdraws 999999999999.99999999
    Then client 7 sees:
      | value                 | balance                |
      |                       | 0.00000001             |
      | 0                     | 0.00000001             |
      |                       | 1000000000000          |
      |                       | 1999999999999.99999999 |
      | 0.00000002            | 1999999999999.99999997 |
      | 999999999999.99999999 | 999999999999.99999998  |
      | 0                     | 999999999999.99999998  |

  @final @cleanup @points:3
  Scenario: A new primary of four recovers 70 commands that it has missed
    One of four bank servers is frozen while 70 commands are committed, and then becomes the primary.
    The rule is that a cleanup reply holds every command above lastKnown, however many there are.
    Given 3 Boney servers and 4 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 5      | 5         |
      | 2    | 4      | 4         |
      | 3    | 5      | 5         |
    When in slot 1 these happen at once:
      | client | operation  | times |
      | 11     | deposit 3  | 35    |
      | 12     | withdraw 4 | 35    |
    And in slot 2 client 13 withdraws 1
    And in slot 3 client 13 reads the balance
    Then answers are due in slots 1-3

  @final @cleanup @points:3
  Scenario: The lease goes round for twelve slots
    Server 6 is frozen for eight slots. After that the primary changes in every slot, while the slot numbers go from 9 to 12.
    The rule is that every new primary runs the cleanup, in which the command from the later slot wins. Slots are compared as numbers.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1-8  | 6      | 6         |
      | 9    | 4      | 4         |
      | 10   | 5      | 5         |
      | 11   | 4      | 4         |
      | 12   | 5      | 5         |
    When clients 7 and 8 loop over these steps:
      | steps                               |
      | deposit 7; withdraw 10; wait 480 ms |
    Then answers are due in slots 1-12

  @checkpoint @paxos @rounds @points:2
  Scenario: Two leaders never use the same ballot, whatever their ids
    Servers 1 and 31 lead at the same time. Their ids give the same remainder when divided by 3, 5 or 10.
    The rule is that all answers for a slot must agree, so two leaders must never use the same ballot, whatever their ids are.
    Given the Boney servers are 1, 31 and 61
    And the schedule:
      | slot | suspicions    |
      | 1-4  | 31 suspects 1 |
    When in slots 1-4 a partition separates 1 from 31
    And in slots 1-4 the requests of client 7 reach only 1
    And in slots 1-4 the requests of client 8 reach only 31
    And in slot 1 messages from 61 to 1 and 31 are held
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 client 8 proposes 5 for slot 1
    And in slot 2 messages from 1 and 31 to 61 are held
    And in slot 3 messages from 61 to 1 and 31 are held
    Then no rule is broken
