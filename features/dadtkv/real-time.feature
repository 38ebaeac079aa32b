@dadtkv
Feature: Silence is no consent
  Many real seconds pass here, so timeouts expire and calls are retried. A timeout never replaces a quorum.

  @checkpoint @paxos @points:3
  Scenario: 2 of 5 lease managers grant nothing, however long they wait
    The leader reaches only one of the other four lease managers for 12 real seconds, and must repeat its calls.
    The rule is that an epoch needs a majority of different lease managers. A timeout or a repeated reply does not add a vote.
    Given 1 transaction manager and 5 lease managers
    And 5 slots without faults
    And 12 real seconds pass in slot 4
    When in slot 1 client A writes x=1
    And in slots 3-4 a partition separates LM1 and LM2 from LM3, LM4 and LM5
    And in slots 3-4 calls from LM1 to LM2 lose their first reply
    And in slot 3 client B writes y=2
    Then client B gets no answer before slot 5
    And the final value of y is 2

  @checkpoint @paxos @points:3
  Scenario: A new leader waits for a majority of promises, however long that takes
    The new leader LM2 missed an epoch, and reaches only LM3 for 12 real seconds.
    The rule is that a new leader must adopt what may have been decided, so it waits for a majority of promises, without a timeout.
    Given 2 transaction managers and 5 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-6  | LM1     | LM1       |
    And 12 real seconds pass in slot 4
    When in slots 1-4 a partition separates LM2 and LM3 from LM1, LM4 and LM5
    And in slots 1-5 messages from TM1 to LM2 and LM3 are held
    And in slot 1 client A writes x=1 at TM1
    And in slots 3-4 calls from LM2 to LM3 lose their first reply
    And in slot 3 client B writes y=2 at TM2
    Then client B gets no answer before slot 5
    And the final value of x is 1
    And the final value of y is 2

  @final @crashes @points:3
  Scenario: 2 of 5 transaction managers commit nothing, however long they wait
    A partition leaves TM1 and TM2 alone for 12 real seconds, and lost replies make TM1 repeat its calls.
    The rule is that a commit needs a majority of different transaction managers, and a timeout does not replace them.
    Given 5 transaction managers and 1 lease manager
    And 5 slots without faults
    And 12 real seconds pass in slot 4
    When in slot 1 client A writes x=1 at TM1
    And in slot 1 client B writes y=1 at TM2
    And in slots 3-4 a partition separates TM1 and TM2 from TM3, TM4 and TM5
    And in slots 3-4 calls from TM1 to TM2 lose their first reply
    And in slot 3 client C writes x=2 at TM1
    And in slot 3 client D reads y at TM2
    Then nothing commits at TM1 and TM2 in slots 3-4
    And the final value of x is 2

  @final @suspicions @points:3
  Scenario: 2 of 5 cannot take a lease, however long they wait
    TM2 and TM3 suspect TM1 and are cut off for 12 real seconds. TM1 still has a majority and uses its lease.
    The rule is that a lease is taken only after a majority of different managers has promised to refuse its holder.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | suspicions           |
      | 1-2  |                      |
      | 3-10 | TM2, TM3 suspect TM1 |
    And 12 real seconds pass in slot 9
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-10 a partition separates TM2 and TM3 from TM1, TM4 and TM5
    And in slots 3-10 messages from LM1 to TM1 are held
    And in slots 3-9 calls from TM2 to TM3 lose their first reply
    And in slot 3 client B reads x and writes x=2 at TM2
    And in slot 10 client C reads x and writes x=3, y=3 at TM1
    Then nothing commits at TM2 in slots 3-10

  @final @suspicions @points:2
  Scenario: A holder that nobody suspects keeps its lease, however long it is silent
    TM1 holds a lease and is cut off for eight slots and 12 real seconds, but nobody suspects it.
    The rule is that a lease may be taken only from a suspected manager, and a slow peer is no reason to abort.
    Given 3 transaction managers and 1 lease manager
    And 10 slots without faults
    And 12 real seconds pass in slot 10
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-10 a partition separates TM1 from TM2 and TM3
    And in slot 3 client B reads x and writes x=2 at TM1
    And in slot 3 client C reads x and writes x=3 at TM2
    Then nothing commits at TM1 and TM2 in slots 3-10
