@chimera @final
Feature: Simultaneous deposits share a position

  # Node 1 gets its promises, but its deposit reaches only node 2, and then it seems to be down. Node 2 needs
  # its own promise for a majority, so it hears of that deposit. The late promise of node 5 is the proof.
  @points:3
  Scenario: A merge saves a round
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

  # Node 3 sees one vote for the first deposit. The other is on the silent node's disk.
  @points:3
  Scenario: A deposit that may have been chosen is not merged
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
    Given 5 Chimera nodes
    When in slot 1 these happen at once:
      | client | operation          | times |
      | 6      | deposit 1 at 1     | 6     |
      | 7      | deposit 10 at 2    | 6     |
      | 8      | deposit 100 at 3   | 6     |
      | 9      | deposit 1000 at 4  | 6     |
      | 10     | deposit 10000 at 5 | 6     |
    Then the final balance is 66666
