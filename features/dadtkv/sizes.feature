@dadtkv
Feature: Other groups, names and numbers

  @checkpoint @paxos @points:2
  Scenario: Two halves of four lease managers grant nothing
    A partition splits four lease managers into two pairs, and each pair has a leader.
    The rule is that an epoch needs more than half of all lease managers, so two of four cannot decide it.
    Given 2 transaction managers and 4 lease managers
    And the schedule:
      | slot | suspicions                |
      | 1-2  |                           |
      | 3-5  | LM3, LM4 suspect LM1, LM2 |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-5 a partition separates LM1 and LM2 from LM3 and LM4
    And in slot 3 client B writes y=2 at TM1
    And in slot 3 client C writes z=3 at TM2
    Then nothing asked in slot 3 is answered before the healing phase

  @checkpoint @epochs @points:2
  Scenario: The config gives the order of managers, and their names do not
    The managers have names such as TM9, TM11 and TM1, and their order in the config is not the order of their names.
    The rule is that an epoch lists its requests by the managers' order in the config, and then by number.
    Given the transaction managers are TM9, TM11, TM1 and TM10
    And the lease managers are LM9, LM10 and LM1
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-4  | LM9     | LM9       |
    When in slots 1-2 messages from TM9, TM11, TM1 and TM10 to LM9 are held
    And in slot 1 client A writes a=1 at TM10
    And in slot 1 client B writes b=1 at TM1
    And in slot 1 client C writes c=1 at TM11
    And in slot 1 client D writes d=1 at TM9
    And in slot 1 client E writes e=1 at TM11
    And in slot 1 client F writes f=1 at TM9
    Then every epoch lists its leases in the order of the managers
    And the final value of a is 1

  @checkpoint @epochs @points:2
  Scenario: Request 11 of TM1 is not request 1 of TM11
    TM1 gets twelve transactions at once. Its request 11 and request 1 of TM11 both give "TM111" if joined as text.
    The rule is that a request is identified and sorted by its manager and its number, which must be kept as two separate values.
    Given the transaction managers are TM1, TM11 and TM2
    And the lease managers are LM1, LM2 and LM3
    And 3 slots without faults
    When in slot 1 client M writes m=1 at TM11
    And in slot 1 these happen at once:
      | client | operation        |
      | A      | write a=1 at TM1 |
      | B      | write b=1 at TM1 |
      | C      | write c=1 at TM1 |
      | D      | write d=1 at TM1 |
      | E      | write e=1 at TM1 |
      | F      | write f=1 at TM1 |
      | G      | write g=1 at TM1 |
      | H      | write h=1 at TM1 |
      | I      | write i=1 at TM1 |
      | J      | write j=1 at TM1 |
      | K      | write k=1 at TM1 |
      | L      | write l=1 at TM1 |
    And in slot 3 client N writes n=1 at TM11
    Then every epoch lists its leases in the order of the managers
    And the final value of l is 1

  @final @leases @points:2
  Scenario: A manager takes in more than ten epochs that come last first
    TM3 gets the epochs of thirteen slots late and in reverse order, so some epoch numbers have two digits.
    The rule is that a manager processes all epochs by their numbers, which must be compared as numbers and not as text.
    Given 3 transaction managers and 1 lease manager
    And 15 slots without faults
    When in slots 1-13 calls from LM1 to TM3 are held, and then arrive last first
    And in slot 1 client A writes a=1, x=1 at TM1
    And in slot 2 client B writes b=1 at TM2
    And in slot 3 client C writes c=1 at TM1
    And in slot 4 client D writes d=1 at TM2
    And in slot 5 client E writes e=1 at TM1
    And in slot 6 client F writes f=1 at TM2
    And in slot 7 client G writes g=1 at TM1
    And in slot 8 client H writes h=1 at TM2
    And in slot 9 client I writes i=1, x=9 at TM1
    And in slot 10 client J writes j=1, x=10 at TM2
    And in slot 11 client K writes k=1, x=11 at TM1
    And in slot 12 client L writes l=1, x=12 at TM2
    And in slot 14 client M reads x at TM3
    Then the final value of l is 1

  @final @crashes @points:2
  Scenario: Two halves of four transaction managers commit nothing
    A partition splits four transaction managers into two pairs, and both pairs try to write the same key.
    The rule is that a commit needs more than half of all transaction managers, so two of four cannot commit.
    Given 4 transaction managers and 1 lease manager
    And the schedule:
      | slot | suspicions                |
      | 1-2  |                           |
      | 3-9  | TM3, TM4 suspect TM1, TM2 |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-9 a partition separates TM1 and TM2 from TM3 and TM4
    And in slot 3 client B writes x=2 at TM1
    And in slot 3 client C reads x and writes x=3 at TM3
    Then nothing commits at TM1 and TM3 in slots 3-9

  @final @crashes @points:3
  Scenario: A manager that has missed 70 transactions takes their lease
    TM1 misses about 70 transactions and then takes their lease. Some values are integers that a double cannot hold exactly.
    The rule is that a manager that takes a lease must recover every committed write, with its exact 64-bit integer value.
    Given the transaction managers are TM10, TM1 and TM100
    And the lease manager is LM1
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-5  | TM10    | TM10      |
    When in slots 1-3 messages from TM10 to TM1 are held
    And in slot 1 client A writes first=9007199254740993, x=0, y=0 at TM10
    And in slot 3 these happen at once:
      | client | operation                    | times |
      | A      | read y and write x=1 at TM10 | 34    |
      | B      | read x and write y=2 at TM10 | 34    |
    And in slot 3 client A writes x=-9007199254740993 at TM10
    And in slot 3 client A reads x at TM10
    And in slot 4 client C reads first, x, y at TM1
    Then no rule is broken

  @final @transactions
  Scenario: Keys that contain each other are different keys
    The keys "a", "b", "ab", "a,b" and "a b" look alike when they are joined or split as text. Some appear twice in a transaction.
    The rule is that each different text is a different key, with its own value and its own queue of leases.
    Given 3 transaction managers and 1 lease manager
    And 8 slots without faults
    When in slot 1 client A writes "a,b"=1, ab=2, "a b"=3 at TM1
    And in slot 3 client B reads a, b, a and writes a=0, b=-1 at TM1
    And in slot 5 client C reads a, ab, "a,b" and writes a=5, a=0 at TM2
    And in slot 7 client D reads a, b, "a b" at TM3
    Then answers are due in slots 2, 4, 6 and 8
