@chimera @final
Feature: Simultaneous deposits share a position

  @points:3
  Scenario: A merge saves a round
    The deposit of node 1 reaches only node 2, which then gets its own deposit. A late promise proves that the first was not chosen.
    The rule is that a proposer waits for the promises of nodes that are not down, and must merge deposits that are proved not chosen.
    Given 5 Chimera nodes
    And 6 slots without faults
    When in slot 1 messages from 2, 3, 4 and 5 to 1 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 2 messages from 1 and 2 to 3, 4 and 5 are held
    And in slots 3-6 the link from 1 to 2, 3, 4 and 5 is cut
    And in slot 3 messages from 5 to 2 are held
    And in slot 3 client 8 deposits 5 at 2
    Then some deposits at different nodes share a position
    And the final balance is 15

  @points:3
  Scenario: A deposit that may have been chosen is not merged
    Node 3 sees one vote for an earlier deposit. The other vote is on the disk of node 1, which is down.
    The rule is that a proposer does not wait for a node that is down, and without proof it adopts the reported value and does not merge.
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 3       |
      | 2-4  | 1       |
      | 5    |         |
    When in slot 1 client 7 deposits 10 at 1
    And in slot 2 client 8 deposits 5 at 3
    And in slot 5 client 7 reads the balance at 1
    Then client 8 sees:
      | balance |
      | 15      |
    And the final balance is 15

  @points:2
  Scenario: Deposits from all sides count once each
    All five nodes get many deposits at the same time, so deposits may be merged.
    The rule is that each deposit takes effect once, in the same order at every node, and has its own balance in its reply.
    Given 5 Chimera nodes
    When in slot 1 these happen at once:
      | client | operation          | times |
      | 6      | deposit 1 at 1     | 6     |
      | 7      | deposit 10 at 2    | 6     |
      | 8      | deposit 100 at 3   | 6     |
      | 9      | deposit 1000 at 4  | 6     |
      | 10     | deposit 10000 at 5 | 6     |
    Then the final balance is 66666
