@chimera @checkpoint
Feature: One log without a leader

  Scenario: Every node serves the one account
    A client deposits, withdraws and reads at three different nodes, without any faults.
    The rule is that each log position has its own Paxos run, and a node whose operation loses a position tries the next one.
    Given 3 Chimera nodes
    When in slot 1 client 7 deposits 100 at 1
    And in slot 1 client 7 withdraws 30.5 at 2
    And in slot 1 client 7 reads the balance at 3
    Then client 7 sees:
      | value | balance |
      |       | 100     |
      | 30.5  | 69.5    |
      |       | 69.5    |

  Scenario: A withdrawal that the balance does not cover is refused
    A client tries to withdraw 0.00000001 more than the balance, and then withdraws exactly the balance.
    The rule is that a withdrawal of more than the exact balance changes nothing and returns the value 0.
    Given 3 Chimera nodes
    When in slot 1 client 7 deposits 0.1 at 1
    And in slot 1 client 7 deposits 0.2 at 1
    And in slot 1 client 7 withdraws 0.30000001 at 2
    And in slot 1 client 7 withdraws 0.3 at 3
    Then client 7 sees:
      | value | balance |
      |       | 0.1     |
      |       | 0.3     |
      | 0     | 0.3     |
      | 0.3   | 0       |

  Scenario: Equal deposits are different operations
    Four deposits of the same amount are made one after another, at three nodes.
    The rule is that two equal operations are still two operations, so a node must not take another node's deposit for its own.
    Given 3 Chimera nodes
    When in slot 1 client 7 deposits 10 at 1
    And in slot 1 client 8 deposits 10 at 2
    And in slot 1 client 9 deposits 10 at 3
    And in slot 1 client 7 deposits 10 at 1
    Then the final balance is 40

  Scenario: A node that has fallen behind does not read from its own log
    Node 3 is cut off and misses a deposit. A client then asks node 3 for the balance.
    The rule is that every operation goes through the log and needs a majority, including a read of the balance.
    Given 3 Chimera nodes
    When in slot 1 client 7 reads the balance at 3
    And in slot 2 a partition separates 3 from 1 and 2
    And in slot 2 client 8 deposits 10 at 1
    And in slot 2 client 7 reads the balance at 3
    Then nothing that client 7 asks in slot 2 is answered before the healing phase
    And the final balance is 10

  @points:2
  Scenario Outline: Duelling proposers among <nodes> nodes all get through
    Three nodes propose many operations at the same time, so they compete for the same log positions.
    The rule is that a proposer that is refused tries again after a random pause, and the pause must grow.
    Given <nodes> Chimera nodes
    When in slot 1 client 6 deposits 1000 at 1
    And in slot 1 these happen at once:
      | client | operation       | times |
      | 7      | withdraw 1 at 1 | 8     |
      | 8      | withdraw 2 at 2 | 8     |
      | 9      | deposit 10 at 3 | 8     |
      | 10     | deposit 20 at 2 | 8     |
    Then the final balance is 1216

    Examples:
      | nodes |
      | 3     |
      | 5     |

  @points:2
  Scenario: An acceptor keeps its promise against an older proposal
    A delayed proposal from node 1 reaches node 2 after node 3 has run its own round there. Only one withdrawal can succeed.
    The rule is that a position has only one value, so an acceptor must refuse a ballot that is lower than the one it has promised.
    Given 3 Chimera nodes
    When in slot 1 client 6 deposits 100 at 1
    And in slots 2-4 a partition separates 1 from 3
    And in slot 2 messages from 2 to 1 are held
    And in slot 2 client 7 withdraws 70 at 1
    And in slots 3-4 messages from 1 to 2 are held
    And in slot 4 client 8 withdraws 60 at 3
    And in slot 5 a partition separates 1 from 3
    Then the final balance is 30 or 40
