@chimera
Feature: Silence is no consent
  Many real seconds pass here, so timeouts expire and calls are retried. A timeout never replaces a quorum.

  @checkpoint @points:3
  Scenario: 2 of 5 promises are not enough, however long a proposer waits
    Node 1 missed a deposit and reaches only node 2 for 12 real seconds. Lost replies make it repeat its calls.
    The rule is that a proposer needs promises from a majority of different nodes, and keeps trying until it has them.
    Given 5 Chimera nodes
    And 3 slots without faults
    And 12 real seconds pass in slot 2
    When in slots 1-2 a partition separates 1 and 2 from 3, 4 and 5
    And in slot 1 client 7 deposits 100 at 3
    And in slot 2 calls from 1 to 2 lose their first reply
    And in slot 2 client 8 withdraws 30 at 1
    Then client 8 sees:
      | slot |
      | 3    |
    And the final balance is 70 or 100

  @checkpoint @points:3
  Scenario: 2 of 5 votes are not enough, however long a proposer waits
    Node 1 has its promises, but its proposal reaches only node 2 for 12 real seconds. Lost replies make it repeat its calls.
    The rule is that a value is chosen only by a majority of different nodes. A timeout or a repeated reply does not add a vote.
    Given 5 Chimera nodes
    And 3 slots without faults
    And 12 real seconds pass in slot 2
    When in slot 1 messages from 3, 4 and 5 to 1 are held
    And in slot 1 client 7 deposits 100 at 1
    And in slot 2 messages from 1 and 2 to 3, 4 and 5 are held
    And in slot 2 calls from 1 to 2 lose their first reply
    Then client 7 sees:
      | slot | balance |
      | 3    | 100     |

  @final @points:3
  Scenario: A slow node is not down, so a merge waits for it
    Node 2 needs the promise of node 5 to prove that it may merge two deposits. That promise takes 12 real seconds.
    The rule is that a slow node is not down, so the proposer waits for it until two more slots have begun, however many seconds that takes.
    Given 5 Chimera nodes
    And 6 slots without faults
    And 12 real seconds pass in slot 3
    When in slot 1 messages from 2, 3, 4 and 5 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 and 2 to 3, 4 and 5 are held
    And in slots 3-6 the link from 1 to 2, 3, 4 and 5 is cut
    And in slot 3 messages from 5 to 2 are held
    And in slot 3 client 8 deposits 5 at 2
    Then some deposits at different nodes share a position
    And the final balance is 15
