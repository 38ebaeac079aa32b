@chimera @final
Feature: Rounds that are overtaken, repeated or left over

  @points:2
  Scenario: Calls overtake each other and lose their replies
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

  # Node 1 proposes, and then node 3 does. Node 2 restarts, and gets both proposals before either proposer hears of it.
  @points:3
  Scenario: A promise outlasts a restart, while no decision can be announced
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

  # Only node 1 votes for the deposit. Nodes 2 and 3 choose the read, and node 3 hears of that only at the end.
  @points:2
  Scenario Outline: The vote with the higher ballot wins when node <proposer> proposes after a restart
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
    And in slots 5-7 messages from 2 to 3 are held, and outlive their sender
    And in slot 7 messages from 3 to 2 are held
    And in slot 7 client 9 withdraws 1 at <proposer>
    Then no rule is broken

    Examples:
      | proposer |
      | 1        |
      | 2        |

  @points:3
  Scenario: A vote outlasts a later promise and a restart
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

  # Node 1's first life gets one vote for its deposit, and its second has another chosen with the other node.
  @points:2
  Scenario Outline: A ballot that node <old> has voted for is not used again after a restart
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

  # Nodes 1 and 2 choose the deposit, and node 2 votes for it again under a higher ballot. Node 3 then hears from both.
  @points:3
  Scenario: Votes for one value count together, whatever their ballots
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

  # Node 1 alone votes for its deposit. Node 2 merges that with its own, and alone votes for the two. Node 3 hears of both values.
  @points:2
  Scenario: A deposit that is in two reported values is merged once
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

  # Node 2 votes for the deposit of node 5 without having had its prepare. The older proposal of node 1 comes after that.
  @points:2
  Scenario: A vote is also a promise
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

  # Nodes 1, 4 and 5 have chosen the first deposit. Node 2 waits for its proof, and the late promise takes that away.
  @points:2
  Scenario: The vote in a late promise counts too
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
