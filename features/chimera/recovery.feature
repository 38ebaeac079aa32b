@chimera @final
Feature: Rounds that are overtaken, repeated or left over

  @points:2
  Scenario: Calls overtake each other and lose their replies
    The calls of node 1 reach node 3 in reverse order, and the first replies of node 2 are lost. Node 1 then crashes.
    The rule is that all nodes must have the same log, with each operation once, even if messages arrive twice or out of order.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-2  |         |
      | 3    | 1       |
    When in slot 1 calls from 1 to 3 are held, and then arrive last first
    And in slots 1-2 calls from 1 to 2 lose their first reply
    And in slot 1 client 7 deposits 100 at 1
    And in slot 1 client 7 withdraws 30 at 1
    And in slot 1 client 7 deposits 1 at 1
    And in slot 3 client 8 withdraws 20 at 3
    Then answers are due in slot 3

  @points:3
  Scenario: A promise outlasts a restart, while no decision can be announced
    Nodes 1 and 3 propose different values. Node 2 restarts, and gets both proposals before either proposer hears its reply.
    The rule is that an acceptor writes its promise to disk before it replies, and still refuses lower ballots after a restart.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-4  |         |
      | 5    | 2       |
      | 6-8  |         |
    When in slots 1-8 a partition separates 1 from 3
    And in slot 1 messages from 2 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slots 2-4 messages from 1 to 2 are held
    And in slot 3 messages from 2 to 3 are held
    And in slot 3 client 8 reads the balance at 3
    And in slots 4-6 messages from 3 to 2 are held
    And in slots 6-7 messages from 2 to 1 and 3 are held
    And in slot 8 messages from 1 and 3 to 2 are held
    Then the final balance is 10

  @points:2
  Scenario Outline: The vote with the higher ballot wins when node <proposer> proposes after a restart
    Only node 1 votes for a deposit, and nodes 2 and 3 choose a read. Nodes 1 and 2 restart without knowing the result.
    The rule is that a proposer that cannot merge adopts the reported value with the highest ballot, so ballots must be on disk too.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-5  |         |
      | 6    | 1, 2    |
      | 7-8  |         |
    When in slots 1-8 a partition separates 1 from 3
    And in slot 1 messages from 2 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slots 2-5 messages from 1 to 2 are held
    And in slot 3 messages from 2 to 3 are held
    And in slot 3 client 8 reads the balance at 3
    And in slot 4 messages from 3 to 2 are held
    And in slots 5-6 messages from 2 to 3 are held, and outlive their sender
    And in slots 7-8 messages from 3 to 2 are held
    And in slot 8 client 9 withdraws 1 at <proposer>
    Then no rule is broken

    Examples:
      | proposer |
      | 1        |
      | 2        |

  @points:3
  Scenario: A vote outlasts a later promise and a restart
    Node 2 votes for a deposit, then promises a higher ballot to node 3, and then restarts.
    The rule is that a vote must stay on disk, so saving a later promise must not erase it.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 3       |
      | 2    | 1       |
      | 3    | 1, 2, 3 |
      | 4    | 1       |
      | 5    |         |
    When in slot 1 server 1 crashes at once after 1 answer
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 2 to 3 are held
    And in slot 2 client 8 withdraws 1 at 3
    And in slot 4 client 9 reads the balance at 3
    Then the final balance is 9 or 10

  @points:3
  Scenario: An acceptor is killed at once after any of its replies
    Node 2 crashes right after each of its replies in turn. After its restart it forms a majority with node 3, which knows nothing.
    The rule is that a promise or a vote must be on disk before the reply is sent, not after it.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 3       |
      | 2    | 1       |
    When in slot 1 server 2 crashes at once after each of its messages in turn
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 client 8 deposits 5 at 3
    Then answers are due in slot 2

  @points:3
  Scenario: A restarted node does not take its old operation for a new one
    Node 1 crashes with an open deposit that others have voted for. After each of two restarts it gets a new deposit.
    The rule is that two operations are always different, so a node must not use an operation id again after a restart.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-3  |         |
      | 4    | 1       |
      | 5    |         |
      | 6    | 1       |
      | 7    |         |
    When in slot 1 messages from 2 and 3 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 to 2 and 3 are held
    And in slot 3 messages from 2 and 3 to 1 are held
    And in slot 5 client 8 deposits 5 at 1
    And in slot 7 client 9 deposits 5 at 1
    Then answers are due in slots 5 and 7
    And the final balance is 10 or 20

  @points:2
  Scenario Outline: A ballot that node <old> has voted for is not used again after a restart
    Node 1 gets one other node's vote for a deposit and restarts. It then gets another deposit chosen with the third node.
    The rule is that a proposer must never use a ballot twice, even after a restart.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-3  |         |
      | 4    | 1       |
      | 5    |         |
      | 6    | 1       |
    When in slot 1 messages from 2 and 3 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 to <old> are held
    And in slots 2-3 messages from 1 to <new> are held
    And in slots 3-5 messages from <old> to 1 are held
    And in slot 5 messages from 1 to <old> are held
    And in slot 5 client 8 deposits 5 at 1
    And in slot 6 client 9 reads the balance at <old>
    Then answers are due in slot 6

    Examples:
      | old | new |
      | 2   | 3   |
      | 3   | 2   |

  @points:2
  Scenario: A proposer asks for its votes again when the acceptors are back
    Nodes 2 and 3 vote for a deposit, but crash before their replies reach node 1. They restart one slot later.
    The rule is that a proposer without a majority keeps trying, in the second phase of Paxos too.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-3  |         |
      | 4    | 2, 3    |
      | 5    |         |
    When in slot 1 messages from 2 and 3 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 to 2 and 3 are held
    And in slot 3 messages from 2 and 3 to 1 are held
    Then answers are due in slot 5
    And the final balance is 10

  @points:3
  Scenario: A deposit is not merged when a slow node has stayed silent for two slots
    Nodes 1 and 2 choose a deposit. Node 3 then gets its own deposit and sees the vote of node 2, but never hears from node 1.
    The rule is that a proposer that still has no proof after two more slots adopts the reported value and does not merge.
    Given 3 Chimera nodes
    And 6 slots without faults
    When in slots 1-6 a partition separates 1 from 3
    And in slot 1 messages from 2 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 to 2 are held
    And in slots 3-6 messages from 2 to 1 are held
    And in slot 4 client 8 deposits 5 at 3
    And in slots 4-6 messages from 3 to 1 are held
    Then the final balance is 15

  @points:3
  Scenario: Votes for one value count together, whatever their ballots
    Nodes 1 and 2 choose a deposit, and node 2 votes for it again under a higher ballot. Node 3 then hears from both.
    The rule is that a proposer that wants to merge counts the votes by value, whatever their ballots are.
    Given 3 Chimera nodes
    And 9 slots without faults
    When in slot 1 messages from 2 and 3 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 to 2 are held
    And in slots 2-6 messages from 1 to 3 are held
    And in slots 3-7 messages from 2 to 1 are held
    And in slot 4 messages from 3 to 2 are held
    And in slot 4 client 8 reads the balance at 2
    And in slots 5-6 messages from 2 to 3 are held
    And in slot 6 client 9 deposits 5 at 3
    And in slots 7-8 messages from 3 to 2 are held
    And in slots 7-9 messages from 3 to 1 are held
    And in slots 7-9 messages from 1 to 2 are held
    Then the final balance is 15

  @points:2
  Scenario: Two promises report one deposit, which is merged once
    Nodes 1 and 2 both report a vote for the same deposit when node 2 proposes its own deposit.
    The rule is that each deposit takes effect once, so a merged value must hold it once, however many promises report it.
    Given 5 Chimera nodes
    And 4 slots without faults
    When in slot 1 messages from 2, 3, 4 and 5 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slots 2-4 messages from 1 to 3, 4 and 5 are held
    And in slot 2 messages from 2 to 3, 4 and 5 are held
    And in slot 3 messages from 3, 4 and 5 to 2 are held
    And in slot 3 client 8 deposits 5 at 2
    Then the final balance is 15

  @points:2
  Scenario Outline: A <first> and a <second> are not merged
    A deposit and a withdrawal compete for one position, and the promises prove that the earlier operation was not chosen.
    The rule is that only deposits may share a position. Withdrawals and reads are never merged.
    Given 5 Chimera nodes
    And 7 slots without faults
    When in slot 1 client 6 deposits 100 at 1
    And in slot 1 client 6 reads the balance at 2
    And in slot 1 client 6 reads the balance at 1
    And in slot 2 messages from 2, 3, 4 and 5 to 1 are held
    And in slot 2 client 7 <does> 10 at 1
    And in slot 3 messages from 1 and 2 to 3, 4 and 5 are held
    And in slots 4-7 the link from 1 to 2, 3, 4 and 5 is cut
    And in slot 4 messages from 5 to 2 are held
    And in slot 4 client 8 <then> 10 at 2
    Then the final balance is 100

    Examples:
      | first      | does      | second     | then      |
      | withdrawal | withdraws | deposit    | deposits  |
      | deposit    | deposits  | withdrawal | withdraws |

  @points:2
  Scenario: A deposit that is in two reported values is merged once
    Only node 1 votes for its deposit, and only node 2 votes for a merged value that contains it. Node 3 then hears of both values.
    The rule is that each deposit takes effect once, even if it is part of several reported values.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-2  |         |
      | 3    | 1       |
      | 4-5  |         |
      | 6    | 2       |
      | 7    |         |
    When in slot 1 messages from 2 and 3 to 1 are held
    And in slot 1 client 7 deposits 100 at 1
    And in slot 2 messages from 1 to 2 and 3 are held
    And in slot 4 messages from 1 and 3 to 2 are held
    And in slot 4 client 8 deposits 10 at 2
    And in slot 5 messages from 2 to 1 and 3 are held
    And in slot 7 client 9 deposits 1 at 3
    Then the final balance is 111 or 101 or 11 or 1

  @points:2
  Scenario: A vote is also a promise
    Node 2 votes for the deposit of node 5 without having seen its prepare. The older proposal of node 1 arrives after that.
    The rule is that a position has only one value, so an acceptor that has voted in a ballot must refuse all lower ballots.
    Given 5 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-5  |         |
      | 6    | 4, 5    |
    When in slots 1-5 a partition separates 1 from 4 and 5
    And in slot 1 messages from 2 and 3 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slots 2-4 messages from 1 to 2 are held
    And in slots 2-5 messages from 1 to 3 are held
    And in slot 3 the link from 5 to 2 is cut
    And in slot 3 messages from 3 and 4 to 5 are held
    And in slot 3 client 8 deposits 5 at 5
    And in slots 4-5 messages from 5 to 3 are held
    And in slots 5-6 messages from 2 to 1 are held
    And in slot 6 client 9 reads the balance at 3
    Then no rule is broken

  @points:2
  Scenario: The vote in a late promise counts too
    Nodes 1, 4 and 5 have chosen a deposit. Node 2 waits for proof that it may merge, and the late promise of node 5 reports a vote.
    The rule is that a proposer merges only if no reported value can have been chosen, and the votes in late promises count too.
    Given 5 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 2, 3    |
      | 2-3  | 1       |
      | 4    |         |
    When in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 5 to 2 are held
    And in slot 2 client 8 deposits 5 at 2
    Then the final balance is 15
