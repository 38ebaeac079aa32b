@chimera @final
Feature: Other groups, ids and numbers

  @points:2
  Scenario: Two halves of four nodes decide nothing
    Given the Chimera nodes are 10, 50, 90 and 130
    And 3 slots without faults
    When in slot 1 client 7 deposits 100 at 10
    And in slot 2 a partition separates 10 and 50 from 90 and 130
    And in slot 2 client 7 withdraws 70 at 10
    And in slot 2 client 8 withdraws 60 at 130
    Then nothing asked in slot 2 is answered before slot 3
    And the final balance is 30 or 40

  @points:2
  Scenario: Operation 11 of node 1 is not operation 1 of node 11
    Given the Chimera nodes are 1, 9, 10, 11 and 111
    When in slot 1 client 7 deposits 1000 at 11
    And in slot 1 these happen at once:
      | client | operation          | times |
      | 7      | deposit 1 at 1     | 12    |
      | 8      | deposit 100 at 10  | 3     |
      | 6      | withdraw 10 at 111 | 3     |
    And in slot 1 client 7 deposits 1000 at 11
    Then the final balance is 2282

  @points:3
  Scenario: A log of 70 entries outlasts two restarts, and is taught to a node that has none
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 3       |
      | 2    | 1, 2, 3 |
      | 3    | 3       |
      | 4    | 1, 2, 3 |
      | 5    | 2       |
    When in slot 1 these happen at once:
      | client | operation        | times |
      | 7      | withdraw 50 at 1 | 9     |
      | 7      | deposit 1 at 1   | 61    |
    And in slot 3 client 7 deposits 1 at 2
    And in slot 3 client 7 withdraws 1 at 1
    And in slot 5 client 7 reads the balance at 3
    Then answers are due in slots 1, 3 and 5

  Scenario: Money is exact from its smallest part to more than 53 bits, on disk too
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | 1, 2, 3 |
      | 3    |         |
    When in slot 1 client 7 deposits 0.00000001 at 1
    And in slot 1 client 7 withdraws 0 at 1
    And in slot 1 client 7 deposits 999999999999.99999998 at 2
    And in slot 3 client 7 withdraws 999999999999.99999997 at 1
    And in slot 3 client 7 withdraws 0.00000003 at 2
    Then the final balance is 0.00000002

  # The ids leave the same remainder by 3, 5 and 10. The two proposers go through each phase side by side.
  @points:2
  Scenario: Two proposers never use the same ballot, whatever their ids
    Given the Chimera nodes are 1, 31 and 61
    And 5 slots without faults
    When in slots 1-5 a partition separates 1 from 31
    And in slot 1 messages from 61 to 1 and 31 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 1 client 8 withdraws 3 at 31
    And in slot 2 messages from 1 and 31 to 61 are held
    And in slot 3 messages from 61 to 1 and 31 are held
    Then the final balance is 7 or 10
