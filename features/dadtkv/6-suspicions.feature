@dadtkv @final @suspicions
Feature: Suspicions may be wrong

  Background:
    Given 3 transaction managers and 3 lease managers

  @points:2
  Scenario: Everyone is answered although all suspect a manager that is alive
    All managers wrongly suspect TM1, which holds a lease and can still be reached.
    The rule is that a suspected manager that is alive still releases its leases and answers its clients, if only with an abort.
    Given the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-7  | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slot 3 client B reads x and writes y=2 at TM2
    And in slot 5 client C reads x, y at TM1
    Then client B sees:
      | outcome | values |
      | commit  | x=1    |
    And answers are due in slot 7

  @points:3
  Scenario: A suspect that is cut off neither commits nor answers a stale read
    A partition cuts off TM1 while it holds a lease. TM2 takes the lease and writes, and then a client reads at TM1.
    The rule is that even a read needs a majority of the transaction managers, because the lease may have been taken.
    Given the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-10 | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-10 a partition separates TM1 from TM2, TM3, LM1, LM2 and LM3
    And in slot 3 client B writes x=2 at TM2
    And in slot 10 client C reads x at TM1
    Then answers are due in slot 9
    And client B sees:
      | outcome |
      | commit  |
    And nothing commits at TM1 in slots 3-10

  @points:3
  Scenario: The write of a suspect whose lease was taken leaves no trace, or comes after
    TM1 starts a write while it is cut off, and TM2 takes its lease. The partition ends later.
    The rule is that an aborted transaction leaves no trace, so a replica must not apply a write before it is committed.
    Given the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-9  | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-9 a partition separates TM1 from TM2, TM3, LM1, LM2 and LM3
    And in slot 3 client B writes x=9, y=9 at TM1
    And in slot 3 client C reads x and writes x=2 at TM2
    Then client C sees:
      | slot                            | values |
      | 3 or 4 or 5 or 6 or 7 or 8 or 9 | x=1    |
    And the final value of y is 1 or 9

  @points:3
  Scenario: A lease is taken only after a majority has fenced its holder
    Only TM2 suspects TM1 and cannot reach it. TM1 and TM2 both want to use x, and both can still reach TM3.
    The rule is that a manager takes a lease only after a majority has promised to refuse the old holder under that lease.
    Given the schedule:
      | slot | suspicions       |
      | 1-2  |                  |
      | 3-6  | TM2 suspects TM1 |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-6 a partition separates TM1 from TM2, LM1, LM2 and LM3
    And in slot 3 client B writes x=2 at TM2
    And in slot 6 client C reads x at TM1
    Then the final value of x is 2 or 1

  @points:3
  Scenario: A fence holds from the moment that it is promised
    TM2 freezes after each message in turn while it takes the lease of TM1. Meanwhile TM1 tries to write through TM3.
    The rule is that a manager that has promised to refuse a suspect must not acknowledge any later write under that lease.
    Given the schedule:
      | slot | suspicions       |
      | 1-2  |                  |
      | 3-5  | TM2 suspects TM1 |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-5 a partition separates TM1 from TM2, LM1, LM2 and LM3
    And in slots 3-4 server TM2 freezes after each of its messages in turn
    And in slot 3 client B reads x at TM2
    And in slot 4 client C writes y=2 at TM1
    Then the final value of y is 1 or 2
