@dadtkv @final @crashes
Feature: Transaction managers crash

  @points:3
  Scenario: A crashed manager's lease is freed, and its writes are kept
    TM1 commits a write and crashes while it holds the lease. TM2 then needs the same key.
    The rule is that a manager must take the lease of a suspect at the latest when five slots have begun without an answer to its ping.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-9  | TM1     | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slot 3 client B reads x and writes x=2 at TM2
    Then answers are due in slot 9
    And client B sees:
      | outcome | values |
      | commit  | x=1    |
    And the final value of x is 2

  @points:2
  Scenario: A client moves on when its manager has crashed
    TM2 commits a write and crashes. A later read of that key goes to the next manager that is up.
    The rule is that the other managers take the lease of a crashed manager and keep all writes that it committed.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-5  | TM2     | TM2       |
    When in slot 1 client A writes x=1 at TM2
    And in slot 4 client B reads x at TM2
    Then client B sees:
      | values |
      | x=1    |

  @points:2
  Scenario: 1 of 3 transaction managers commits nothing, not even a read under its own lease
    Two of three transaction managers crash. The last one still holds leases and gets a read and a write.
    The rule is that nothing commits, not even a read, before a majority of all transaction managers has accepted it.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed  | suspected |
      | 1-3  |          |           |
      | 4-6  | TM2, TM3 | TM2, TM3  |
    When in slot 1 client A writes x=1 at TM1
    And in slot 1 client B writes y=1 at TM1
    And in slot 5 client C reads x at TM1
    And in slot 5 client D writes y=2 at TM1
    Then answers are due in slot 3
    And nothing commits at TM1 in slots 4-6

  @points:3
  Scenario: A write is answered only once a majority has it
    TM1 gets a write while its messages cannot reach the other managers, and then it crashes.
    The rule is that a manager reports a commit only after a majority of all transaction managers has accepted the transaction.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-5  | TM1     | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slot 3 messages from TM1 to TM2 and TM3 are held
    And in slot 3 client B writes x=2 at TM1
    Then nothing commits at TM1 in slot 3
    And the final value of x is 1

  @points:3
  Scenario: A transaction that was answered survives although its confirmation never went out
    Only TM3 accepts a write from TM1. TM1 may answer its client, but crashes before it can tell anyone about the commit.
    The rule is that a manager that takes a lease must keep a transaction that a majority accepted, even without a commit message.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-4  |         |           |
      | 5-6  | TM1     | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-4 messages from TM1 to TM2 are held
    And in slot 3 messages from TM3 to TM1 are held
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slot 4 messages from TM1 to TM3 are held
    And in slot 5 client C reads x, y at TM2
    Then client C sees:
      | values               |
      | x=1, y=1 or x=2, y=2 |

  @points:3
  Scenario: A transaction reaches all or none, wherever its manager crashes
    TM1 crashes after each message of a transaction on two keys in turn. Two other managers then read one key each.
    The rule is that the open transaction of a crashed manager must have the same outcome at all managers and for all its keys.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-5  | TM1     | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 server TM1 crashes after each of its messages in turn
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slot 4 these happen at once:
      | client | operation     |
      | C      | read x at TM2 |
      | D      | read y at TM3 |
    Then the final value of x is 1 or 2

  @points:3
  Scenario: Five of each lose two of each under load
    Two of five transaction managers and two of five lease managers crash while five clients keep working.
    The rule is that one order of all committed transactions must explain every value that was read, also after crashes.
    Given 5 transaction managers and 5 lease managers
    And the schedule:
      | slot | crashed            | suspected          |
      | 1-2  |                    |                    |
      | 3-4  | TM2, LM1           | TM2, LM1           |
      | 5-8  | TM1, TM2, LM1, LM3 | TM1, TM2, LM1, LM3 |
    When clients A, B and C loop over these steps:
      | steps                                                          |
      | read x and write y=1; wait 300 ms; read y and write x=2, y=3   |
    And clients D and E loop over these steps:
      | steps                                   |
      | write x=4; wait 500 ms; read x, y       |
    Then no rule is broken
