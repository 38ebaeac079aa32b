@boneybank @checkpoint @paxos
Feature: Paxos survives freezes and wrong suspicions
  Boney answers whenever a majority and a leader are awake, and never forgets a decision.

  Scenario: A frozen minority does not stop Boney
    One of the three Boney servers is frozen in each slot, but never the leader.
    The rule is that a quorum is a majority of the group, so the leader must not wait for every server.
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
    A client proposes a value while too few Boney servers are awake for a majority. The others wake up two slots later.
    The rule is that a quorum is more than half of the whole group, and frozen or suspected servers still count as members.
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
    Servers 1 and 2 freeze one after the other and are suspected. In the last slot both are awake again.
    The rule is that each server takes as its leader the server with the lowest id that it does not suspect.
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
    A call arrives while the leader is frozen. The other servers suspect the leader only in the next slot.
    The rule is that a call must be answered once a leader and a majority are awake, so the other servers must keep the call.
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
    Server 2 is frozen while two values are decided. It then becomes the leader and gets other proposals for the same slots.
    The rule is that a server that missed a decision must catch up, so that all answers for a slot agree.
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
    Server 1 is frozen while server 2 leads and decides two values. Server 1 then leads again, and its old ballot is too low.
    The rule is that a leader whose ballot is refused tries again with a higher ballot, and learns the decisions that it missed.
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
    Server 1 proposes a value while the others are frozen. They then decide without it, and server 1 returns as leader.
    The rule is that a new leader adopts the accepted value with the highest ballot, even if it accepted another value itself.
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
    Wrong suspicions make several Boney servers lead at the same time, while the bank servers propose different primaries.
    The rule is that a leader that loses its ballot backs off and tries again, so that every slot still gets exactly one value.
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
    Boney has no majority in slots 3 and 4, so the elections for these slots can finish only in slot 5.
    The rule is that each bank server calls compareAndSwap for every slot, in order, including slots that have already ended.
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
