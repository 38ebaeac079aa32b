@chimera @final
Feature: Other groups, ids and numbers

  @points:2
  Scenario: Two halves of four nodes decide nothing
    A partition splits four nodes into two pairs, and each pair gets a withdrawal.
    The rule is that a majority is more than half of all nodes, so two of four cannot choose a value.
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
    Operation 11 of node 1 and operation 1 of node 11 both give "111" if the node id and the number are joined as text.
    The rule is that every operation takes effect once, so different operations must have different ids.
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
    Nodes 1 and 2 restart twice with a log of 70 or more entries. Node 3 then starts with an empty log and gets a read.
    The rule is that a node must know all earlier positions, in numeric order, before it answers, also after a restart or when far behind.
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
    The amounts need more digits than a double can hold, and all nodes restart between the deposits and the last withdrawals.
    The rule is that every balance must be exact, so amounts must not be rounded in memory, in messages or on disk.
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

  @points:2
  Scenario: Two proposers never use the same ballot, whatever their ids
    Nodes 1 and 31 propose at the same time. Their ids give the same remainder when divided by 3, 5 or 10.
    The rule is that a position has only one value, so two proposers must never use the same ballot, whatever their ids are.
    Given the Chimera nodes are 1, 31 and 61
    And 5 slots without faults
    When in slots 1-5 a partition separates 1 from 31
    And in slot 1 messages from 61 to 1 and 31 are held
    And in slot 1 client 7 deposits 10 at 1
    And in slot 1 client 8 withdraws 3 at 31
    And in slot 2 messages from 1 and 31 to 61 are held
    And in slot 3 messages from 61 to 1 and 31 are held
    Then the final balance is 7 or 10
