@chimera @final
Feature: Nodes are killed and come back

  Scenario: 3 of 5 nodes are enough
    Two of five nodes crash, and a client then makes a deposit at one of the other three.
    The rule is that a node must answer whenever a majority is up, so it must not wait for nodes that are down.
    Given 5 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | 1, 2    |
    When in slot 1 client 7 deposits 10 at 1
    And in slot 2 client 7 deposits 5 at 5
    Then client 7 sees:
      | slot | balance |
      | 1    | 10      |
      | 2    | 15      |

  @points:2
  Scenario: A node catches up after a restart
    Node 3 is down while 15 withdrawals are decided. After its restart it gets a withdrawal of the whole balance.
    The rule is that a node must learn all earlier log positions before it tells a client a result.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | 3       |
      | 3    | 1       |
    When in slot 1 client 7 deposits 100 at 3
    And in slot 2 these happen at once:
      | client | operation       | times |
      | 8      | withdraw 2 at 1 | 15    |
    And in slot 3 client 7 withdraws 70 at 3
    Then client 7 sees:
      | slot | value | balance |
      | 1    |       | 100     |
      | 3    | 70    | 0       |

  @points:3
  Scenario: All nodes are killed, and nothing that was answered is lost
    All three nodes crash after three operations were answered, and then restart.
    The rule is that promises, votes and log entries must be on disk before any message that depends on them is sent.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | 1, 2, 3 |
      | 3    |         |
    When in slot 1 client 7 deposits 100 at 1
    And in slot 1 client 7 withdraws 25 at 2
    And in slot 1 client 7 deposits 1.5 at 3
    And in slot 3 client 8 reads the balance at 1
    Then client 8 sees:
      | slot | balance |
      | 3    | 76.5    |

  @points:2
  Scenario Outline: <down> of <nodes> nodes go down and return
    A deposit arrives while too few nodes are up for a majority. The other nodes restart two slots later.
    The rule is that a proposer needs more than half of all nodes, and keeps trying until it has them.
    Given <nodes> Chimera nodes
    And the schedule:
      | slot | crashed   |
      | 1    |           |
      | 2-3  | <crashed> |
      | 4    |           |
    When in slot 1 client 7 deposits 10 at 2
    And in slot 2 client 7 deposits 5 at 1
    Then client 7 sees:
      | slot | balance |
      | 1    | 10      |
      | 4    | 15      |

    Examples:
      | down | nodes | crashed |
      | 2    | 3     | 2, 3    |
      | 2    | 4     | 3, 4    |

  @points:3
  Scenario: An acceptor remembers its vote when the proposer is gone
    Nodes 1 and 2 choose a deposit and crash. Only nodes 2 and 3 come back, and node 3 has never seen the deposit.
    The rule is that an acceptor writes its vote to disk before it replies, and reports that vote after a restart.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 3       |
      | 2    | 1, 2, 3 |
      | 3    | 1       |
    When in slot 1 client 7 deposits 10 at 1
    And in slot 3 client 8 reads the balance at 3
    Then client 8 sees:
      | slot | balance |
      | 3    | 10      |

  @points:2
  Scenario: An acceptor remembers its promise over a restart
    Node 2 gives promises to node 1 and then to node 3, and restarts. The older proposal reaches it after the restart.
    The rule is that an acceptor writes its promise to disk before it replies, and still refuses lower ballots after a restart.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-5  |         |
      | 6    | 2       |
      | 7-8  |         |
    When in slots 1-8 a partition separates 1 from 3
    And in slot 1 messages from 2 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slots 2-6 messages from 1 to 2 are held
    And in slot 3 messages from 2 to 3 are held
    And in slot 3 client 8 reads the balance at 3
    And in slots 4-7 messages from 3 to 2 are held
    Then the final balance is 10

  @points:3
  Scenario: A proposer is killed at any point of its round
    Node 1 crashes after each message of a withdrawal in turn. Deposits follow at node 2 and at the restarted node 1.
    The rule is that the operation of a crashed node may or may not take effect, but all nodes must have the same log.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1-2  |         |
      | 3    | 1       |
      | 4    |         |
    When in slot 1 client 7 deposits 100 at 1
    And in slot 2 server 1 crashes after each of its messages in turn
    And in slot 2 client 7 withdraws 30 at 1
    And in slot 3 client 8 deposits 1 at 2
    And in slot 4 client 8 deposits 2 at 1
    Then the final balance is 73 or 103
