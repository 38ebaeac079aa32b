@dadtkv @checkpoint @paxos
Feature: Epochs survive their leader

  @points:2
  Scenario: The next lease manager takes over from a crashed leader
    The leader LM1 crashes and is suspected, and then a transaction needs a new lease.
    The rule is that requests go to every lease manager, and the first lease manager that is not suspected becomes the leader.
    Given 1 transaction manager and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-5  | LM1     | LM1       |
    When in slot 1 client A writes x=1
    And in slot 3 client B reads x and writes y=2
    Then client B sees:
      | outcome | values |
      | commit  | x=1    |
    And answers are due in slot 5

  @points:2
  Scenario: Five lease managers lose two leaders in turn
    LM1 crashes, and later the next leader LM2 crashes too. Three of five lease managers remain.
    The rule is that the first lease manager that is not suspected becomes the leader, however many before it have crashed.
    Given 1 transaction manager and 5 lease managers
    And the schedule:
      | slot | crashed  | suspected |
      | 1    |          |           |
      | 2-3  | LM1      | LM1       |
      | 4-6  | LM1, LM2 | LM1, LM2  |
    When in slot 1 client A writes x=1
    And in slot 2 client B writes y=2
    And in slot 4 client C writes z=3
    Then answers are due in slot 6
    And the final value of z is 3

  @points:2
  Scenario: 1 of 3 lease managers grants nothing
    Two of three lease managers crash and are suspected, and then a transaction needs a new lease.
    The rule is that an epoch needs a majority of all lease managers, and crashed or suspected ones still count as members.
    Given 1 transaction manager and 3 lease managers
    And the schedule:
      | slot | crashed  | suspected |
      | 1-2  |          |           |
      | 3-5  | LM2, LM3 | LM2, LM3  |
    When in slot 1 client A writes x=1
    And in slot 3 client B writes y=2
    Then client A sees:
      | outcome |
      | commit  |
    And nothing commits at TM1 in slots 3-5

  @points:2
  Scenario: Lease managers that wrongly suspect their leader agree all the same
    Wrong suspicions make all three lease managers lead at the same time.
    The rule is that each epoch is decided by Paxos, so it has the same list everywhere, even with several leaders.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | suspicions                              |
      | 1-4  | LM2 suspects LM1; LM3 suspects LM1, LM2 |
    When in slot 1 these happen at once:
      | client | operation        |
      | A      | write x=1 at TM1 |
      | B      | write y=2 at TM2 |
    And in slot 2 client C reads x, y at TM1
    Then answers are due in slot 4

  @points:3
  Scenario: An epoch that is chosen survives a leader that crashes at any point
    The leader crashes after each message of an epoch in turn. The next leader, LM2, has not heard of that epoch.
    The rule is that a new leader must adopt any list that the old leader may have had decided.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-6  | LM1     | LM1       |
    When in slot 1 client A writes a=1 at TM1
    And in slot 3 messages from LM1 to LM2 are held
    And in slots 3-4 messages from TM1 to LM2 are held
    And in slot 3 server LM1 crashes after each of its messages in turn
    And in slot 3 client B writes x=1 at TM1
    And in slot 4 client C writes y=2 at TM2
    Then the final value of x is 1
    And the final value of y is 2

  @points:3
  Scenario: A new leader adopts the list that its predecessor has sent out
    LM1 decides an epoch with LM3 alone and crashes. The next leader, LM2, knows neither that epoch nor its request.
    The rule is that a new leader must adopt the list that the promises report, instead of proposing its own list.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-4  |         |           |
      | 5-7  | LM1     | LM1       |
    When in slot 1 client A writes a=1 at TM1
    And in slots 3-4 messages from LM1 to LM2 are held
    And in slots 3-6 messages from TM1 to LM2 are held
    And in slot 3 messages from LM3 to LM1 are held
    And in slot 3 client B writes x=1 at TM1
    And in slot 4 messages from LM1 to LM3 are held
    And in slot 5 client C writes y=2 at TM2
    Then the final value of x is 1
    And the final value of y is 2

  @points:3
  Scenario: A leader that is cut off from the others sends no epoch
    A partition separates the leader LM1 from the other lease managers, and each side gets a different request.
    The rule is that an epoch is sent to the transaction managers only after a majority has decided it.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | suspected |
      | 1-2  |           |
      | 3-6  | LM1       |
    When in slot 1 client A writes a=1 at TM1
    And in slots 3-6 a partition separates LM1 from LM2 and LM3
    And in slots 3-5 messages from TM1 to LM2 and LM3 are held
    And in slot 3 client B writes x=1 at TM1
    And in slot 4 client C writes y=2 at TM2
    Then the final value of x is 1
    And the final value of y is 2
