Feature: Sentences that no built-in suite uses

  @boneybank
  Scenario: Each replica that answers knows its role and the balance
    Server 4 is frozen in slot 2. If it were only suspected, it would propose itself, and it could win.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
    When in slot 1 client 7 deposits 10
    And in slot 2 client 7 deposits 5
    Then client 7 sees from server 5:
      | role    | balance |
      | backup  | 10      |
      | primary | 15      |
    And client 7 sees from server 6:
      | # | role   | balance |
      | 2 | backup | 15      |

  @boneybank
  Scenario: Two withdrawals race for the same money
    Given 3 Boney servers and 3 bank servers
    When in slot 1 client 7 deposits 100
    And in slot 1 these happen at once:
      | client | operation   |
      | 8, 9   | withdraw 60 |
    Then exactly one of clients 8 and 9 gets 0

  @boneybank
  Scenario: A frozen server sends nothing, and the others little
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2-3  | 6      | 6         |
    And freezes are announced but not enforced
    When in slot 3 client 7 deposits 10
    Then at most 0 messages leave server 6 in slot 3
    And at most 2000 messages pass between the servers

  @boneybank
  Scenario: A backup hears of the new slot after the new primary
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
    When in slot 1 client 7 deposits 10
    And in slot 2 server 6 hears of the slot late
    And in slot 2 client 7 deposits 5
    Then answers are due in slot 2
    And the final balance is 15

  @dadtkv
  Scenario: Some managers hear of a slot late
    Given 3 transaction managers and 3 lease managers
    And 3 slots without faults
    When in slot 1 these happen at once:
      | client | operation        |
      | A      | write x=1 at TM1 |
      | B      | write x=2 at TM2 |
    And in slot 2 servers TM1 and LM2 hear of the slot late
    Then at least two of clients A and B get commit
    And at most 5000 messages pass between the servers

  @chimera
  Scenario: Two nodes are asked for the same money
    Given 3 Chimera nodes
    When in slot 1 client 7 deposits 100
    And in slot 2 server 2 hears of the slot late
    And in slot 2 these happen at once:
      | client | operation   |
      | 8, 9   | withdraw 60 |
    Then exactly one of clients 8 and 9 gets 0

  @commit
  Scenario: A participant hears of a slot late
    Given 3 participants
    When in slot 2 server P2 hears of the slot late
    And in slot 2 client A starts two-phase commit
    Then at most 5000 messages pass between the servers

  @vsync
  Scenario: A member hears of a crash late
    Given 3 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2-3  | P3      | P3        |
    When in slot 1 client A multicasts hello
    And in slot 2 server P2 hears of the slot late
    Then in slot 3 the view is P1 and P2
