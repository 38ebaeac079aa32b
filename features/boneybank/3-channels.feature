@boneybank @channels
Feature: Freezes and perfect channels
  A frozen server sends nothing, and every message to it or from it arrives in the end.

  @checkpoint @points:2
  Scenario: Frozen Boney servers keep silent of their own accord
    Boneyard tells Boney servers that they are frozen but does not block their messages, so they must stop by themselves.
    The rule is that a frozen server sends nothing and answers nothing until it wakes up.
    Given 3 Boney servers
    And freezes are announced but not enforced
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1      | 1         |
      | 3    | 2, 3   |           |
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 7 proposes 5 for slot 1
    And in slot 2 client 7 proposes 5 for slot 2
    And in slot 3 client 7 proposes 6 for slot 3
    Then nothing asked in slot 3 is answered before the healing phase
    And client 7 sees:
      | operation            | value |
      | compareAndSwap(1, 4) | 4     |
      | compareAndSwap(1, 5) | 4     |
      | compareAndSwap(2, 5) | 5     |
      | compareAndSwap(3, 6) | 6     |

  @checkpoint
  Scenario: A Boney server that starts late gets what was sent to it
    A call arrives when only server 1 is running. A majority exists only after server 2 starts in slot 2.
    The rule is that every message must arrive in the end, so a sender retries until the receiver has started.
    Given 3 Boney servers
    And server 2 starts in slot 2
    And server 3 starts in slot 3
    And 3 slots without faults
    When in slot 1 client 7 proposes 4 for slot 1
    Then client 7 sees:
      | slot | value |
      | 2    | 4     |

  @checkpoint
  Scenario: Paxos messages that are lost with their connection are sent again
    The connections break while Paxos messages are waiting for two frozen servers.
    The rule is that every message must arrive in the end, so a sender retries after a broken connection.
    Given 3 Boney servers
    And the schedule:
      | slot | frozen |
      | 1    |        |
      | 2    | 2, 3   |
      | 3    |        |
    And the servers' connections break at the start of slot 3
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 7 proposes 5 for slot 2
    Then client 7 sees:
      | slot | value |
      | 1    | 4     |
      | 3    | 5     |

  @final @points:2
  Scenario: Frozen bank servers keep silent of their own accord, in the last slot too
    Boneyard tells bank servers that they are frozen but does not block their messages. Two are frozen in the last slot.
    The rule is that a frozen server sends nothing and answers nothing, and this holds in the last slot too.
    Given 3 Boney servers and 3 bank servers
    And freezes are announced but not enforced
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
      | 3    | 5, 6   | 5, 6      |
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 withdraws 30
    And in slot 3 client 7 withdraws 20
    Then nothing asked in slot 3 is answered before the healing phase
    And client 7 sees:
      | slot | operation   | value | balance |
      | 1    | deposit 100 |       | 100     |
      | 2    | withdraw 30 | 30    | 70      |
      | 4    | withdraw 20 | 20    | 50      |

  @final
  Scenario: A bank server that starts late catches up, and can take over
    Server 5 starts after the first deposit was committed, and becomes the primary one slot later.
    The rule is that every message must arrive in the end, also at a server that starts late.
    Given 3 Boney servers and 3 bank servers
    And server 5 starts in slot 2
    And the schedule:
      | slot | frozen | suspected |
      | 1-2  |        |           |
      | 3    | 4      | 4         |
    When in slot 1 client 7 deposits 100
    And in slot 3 client 7 withdraws 30
    Then the primary of slot 3 is 5
    And client 7 sees:
      | slot | operation   | value | balance |
      | 1    | deposit 100 |       | 100     |
      | 3    | withdraw 30 | 30    | 70      |

  @final @points:2
  Scenario: Bank messages that are lost with their connection are sent again, and count once
    The connections break twice while a deposit is waiting for acknowledgements from the backups.
    The rule is that every message must arrive in the end, so a sender retries, and a repeated operation takes effect only once.
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen  |
      | 1    |         |
      | 2    | 5, 6    |
      | 3    | 1, 2, 3 |
      | 4    |         |
    And the servers' connections break at the start of slot 3
    And the servers' connections break at the start of slot 4
    When in slot 1 client 7 deposits 100
    And in slot 2 client 7 deposits 10
    And in slot 4 client 7 reads the balance
    Then client 7 sees:
      | slot   | operation   | balance |
      | 1      | deposit 100 | 100     |
      | 3 or 4 | deposit 10  | 110     |
      | 4      | read        | 110     |
