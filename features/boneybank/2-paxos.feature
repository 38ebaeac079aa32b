@boneybank @checkpoint @paxos
Feature: Paxos survives freezes and wrong suspicions
  Boney answers whenever a majority and a leader are awake, and never forgets a decision.

  Scenario: A frozen minority does not stop Boney
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 3      |           |
      | 2    | 2      | 2         |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 7 proposes 5 for slot 2
    Then client 7 sees:
      | slot | operation            | value |
      | 1    | compareAndSwap(1, 4) | 4     |
      | 2    | compareAndSwap(2, 5) | 5     |

  @points:2
  Scenario Outline: <awake> of <size> Boney servers decide nothing
    Given <size> Boney servers
    And the schedule:
      | slot | frozen   | suspected |
      | 1    |          |           |
      | 2-3  | <frozen> | <frozen>  |
      | 4    |          |           |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 8 proposes 5 for slot 2
    Then client 8 gets no answer before slot 4
    And client 8 sees:
      | slot | value |
      | 4    | 5     |

    Examples:
      | size | awake | frozen  |
      | 3    | 1     | 2, 3    |
      | 4    | 2     | 3, 4    |
      | 5    | 2     | 1, 3, 5 |

  @points:2
  Scenario: The lowest unsuspected server takes over from a frozen leader
    Given 5 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1      | 1         |
      | 3    | 1, 2   | 1, 2      |
      | 4    |        |           |
    When in slot 1 client 7 proposes 11 for slot 1
    And in slot 2 client 7 proposes 12 for slot 2
    And in slot 3 client 7 proposes 13 for slot 3
    And in slot 4 client 7 proposes 14 for slot 4
    Then client 7 sees:
      | slot | value |
      | 1    | 11    |
      | 2    | 12    |
      | 3    | 13    |
      | 4    | 14    |

  Scenario: A command waits for a leader that is frozen but not suspected
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 1      |           |
      | 2    | 1      | 1         |
    When in slot 1 client 7 proposes 4 for slot 1
    Then client 7 sees:
      | slot   | value |
      | 1 or 2 | 4     |

  @points:3
  Scenario: A new leader that missed the decisions keeps them
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    | 2      | 2         |
      | 2    | 1      | 1         |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 1 client 7 proposes 5 for slot 2
    And in slot 2 client 8 proposes 6 for slot 2
    And in slot 2 client 8 proposes 6 for slot 1
    And in slot 2 client 8 proposes 6 for slot 3
    Then client 8 sees:
      | slot | operation            | value |
      | 2    | compareAndSwap(2, 6) | 5     |
      | 2    | compareAndSwap(1, 6) | 4     |
      | 2    | compareAndSwap(3, 6) | 6     |

  @points:3
  Scenario: A leader that comes back learns what was decided without it
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1      | 1         |
      | 3    | 2      | 2         |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 7 proposes 5 for slot 2
    And in slot 2 client 7 proposes 6 for slot 3
    And in slot 3 client 8 proposes 4 for slot 3
    And in slot 3 client 8 proposes 4 for slot 4
    Then client 8 sees:
      | slot | operation            | value |
      | 3    | compareAndSwap(3, 4) | 6     |
      | 3    | compareAndSwap(4, 4) | 4     |

  @points:3
  Scenario: A value that only a minority accepted does not displace the decided one
    Given 3 Boney servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 2, 3   |           |
      | 3    | 1      | 1         |
      | 4    | 2      | 2         |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 7 proposes 4 for slot 2
    And in slot 3 client 8 proposes 5 for slot 2
    And in slot 4 client 9 proposes 6 for slot 2
    Then answers are due in slots 3-4
    And client 9 sees:
      | value  |
      | 4 or 5 |
    And no rule is broken

  @points:2
  Scenario Outline: Duelling leaders still agree when <who>
    Given 3 Boney servers and 3 bank servers
    And the bank servers only call compareAndSwap
    And the schedule:
      | slot | suspected            | suspicions   |
      | 1-4  | <suspected> 4, 5, 6  | <suspicions> |
    Then the primary of slots 1-4 is one of 4, 5, 6
    And answers are due in slots 1-4
    And no rule is broken

    Examples:
      | who                             | suspected | suspicions       |
      | the leader is wrongly suspected | 1,        |                  |
      | everyone is suspected           | 1, 2, 3,  |                  |
      | one server alone is suspicious  |           | 3 suspects 1, 2  |

  @points:2
  Scenario: Periodic elections go on as the checkpoint asks, for expired slots too
    Given 3 Boney servers and 3 bank servers
    And the bank servers only call compareAndSwap
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1, 4   | 1, 4      |
      | 3-4  | 2, 3   | 2, 3      |
      | 5    | 3      | 3         |
    Then the primaries are:
      | slot | primary |
      | 1    | 4       |
      | 2    | 5       |
      | 3-5  | 4       |
    And nothing asked in slots 3-4 is answered before slot 5
    And answers are due in slots 1-2 and 5
