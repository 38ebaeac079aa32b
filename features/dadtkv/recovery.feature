@dadtkv
Feature: Calls that are overtaken, repeated or left over

  @checkpoint @epochs @points:2
  Scenario: Requests that overtake each other or come twice are each granted once
    Lease requests arrive in reverse order, and lost replies make requests and epochs arrive twice.
    The rule is that every request is granted exactly once, even if it arrives twice or after a request with a higher number.
    Given 2 transaction managers and 3 lease managers
    And 7 slots without faults
    When in slots 1-2 calls from TM1 to LM1, LM2 and LM3 are held, and then arrive last first
    And in slots 1-3 calls from TM2 to LM1, LM2 and LM3 lose their first reply
    And in slots 1-4 calls from LM1 to TM1, TM2 and LM2 lose their first reply
    And in slot 1 client A writes a=1 at TM1
    And in slot 1 client B writes b=1 at TM1
    And in slot 1 client C writes c=1 at TM1
    And in slot 1 client D writes d=1 at TM2
    Then the leases on a go to TM1
    And the leases on d go to TM2
    And every epoch lists its leases in the order of the managers

  @checkpoint @epochs @points:2
  Scenario: Requests that come while an epoch is being decided go into a later one
    New requests arrive while the leader still waits for the replies that decide an epoch.
    The rule is that every request must be granted, so a request that is not in the current epoch goes into a later one.
    Given 2 transaction managers and 3 lease managers
    And 7 slots without faults
    When in slot 1 client A writes a=1 at TM1
    And in slots 3-4 messages from LM2 and LM3 to LM1 are held
    And in slot 3 client B writes b=1 at TM1
    And in slot 4 client C writes c=1 at TM1
    And in slot 4 client D writes d=1 at TM2
    And in slot 4 client E writes e=1 at TM2
    Then the leases on c go to TM1
    And the leases on e go to TM2

  @checkpoint @epochs @points:2
  Scenario: An epoch reaches the last manager although its leader has crashed
    The leader decides an epoch and crashes before the epoch has reached TM2 and TM3.
    The rule is that a decided epoch must reach every live transaction manager, so the other lease managers must send it too.
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-5  | LM1     | LM1       |
    When in slots 1-2 messages from LM1 to TM2 and TM3 are held
    And in slots 1-3 the link from LM2 and LM3 to TM3 is cut
    And in slot 1 client A writes x=1 at TM1
    And in slot 1 client B writes y=1 at TM3
    Then the final value of x is 1
    And the final value of y is 1

  @checkpoint @paxos @points:2
  Scenario: A new leader finishes its predecessor's epoch without a new request
    LM3 accepts an epoch, and the leader crashes before it hears the reply. No further request arrives.
    The rule is that a new leader adopts and finishes the open epoch of the old leader, even if it gets no new request.
    Given 1 transaction manager and 3 lease managers
    And the schedule:
      | slot | crashed | suspected |
      | 1-4  |         |           |
      | 5-7  | LM1     | LM1       |
    When in slots 1-2 messages from LM2 and LM3 to LM1 are held
    And in slot 1 client A writes x=1
    And in slots 3-4 messages from LM1 to LM2 are held
    And in slot 3 messages from LM1 to LM3 are held
    And in slot 4 messages from LM3 to LM1 are held
    Then answers are due in slot 7
    And the leases on x go to TM1

  @checkpoint @paxos @points:3
  Scenario: An acceptor keeps its promise while two leaders wait for it
    LM1 and LM2 propose different lists for one epoch. LM3 gets both proposals before either leader hears its reply.
    The rule is that an epoch has only one list, so an acceptor must refuse a ballot that is lower than the one it has promised.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | suspicions       |
      | 1-3  |                  |
      | 4-9  | LM2 suspects LM1 |
    When in slots 1-9 a partition separates LM1 from LM2
    And in slots 1-9 messages from TM1 to LM2 and LM3 are held
    And in slots 1-9 messages from TM2 to LM1 and LM3 are held
    And in slots 1-2 messages from LM3 to LM1 are held
    And in slot 1 client A writes x=1 at TM1
    And in slots 3-6 messages from LM1 to LM3 are held
    And in slots 4-5 messages from LM3 to LM2 are held
    And in slot 4 client B writes x=2 at TM2
    And in slots 6-7 messages from LM2 to LM3 are held
    And in slots 7-8 messages from LM3 to LM1 and LM2 are held
    And in slot 9 messages from LM1 and LM2 to LM3 are held
    Then the final value of x is 1 or 2

  @checkpoint @paxos @points:2
  Scenario Outline: The list with the higher ballot wins when <leader> takes over
    Only LM1 accepts the first list. LM2 and LM3 choose a second list, but the leader changes before LM2 knows that.
    The rule is that a new leader adopts the reported list with the highest ballot, because that list may have been decided.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | suspicions       |
      | 1-3  |                  |
      | 4-7  | LM2 suspects LM1 |
      | 8-9  | <suspicions>     |
      | 10   | LM2 suspects LM1 |
    When in slots 1-10 a partition separates LM1 from LM2
    And in slots 1-10 messages from TM1 to LM2 are held
    And in slots 1-7 messages from TM1 to LM3 are held
    And in slots 1-10 messages from TM2 to LM1 and LM3 are held
    And in slots 1-2 messages from LM3 to LM1 are held
    And in slot 1 client A writes x=1 at TM1
    And in slots 3-7 messages from LM1 to LM3 are held
    And in slots 4-5 messages from LM3 to LM2 are held
    And in slot 4 client B writes x=2 at TM2
    And in slot 6 messages from LM2 to LM3 are held
    And in slots 7-9 messages from LM3 to LM2 are held
    Then the final value of x is 1 or 2

    Examples:
      | leader | suspicions            |
      | LM1    |                       |
      | LM3    | LM3 suspects LM1, LM2 |

  @final @leases @points:3
  Scenario: Writes and releases that overtake each other or come twice are applied in order
    Writes and lease releases reach TM3 in reverse order, and some reach TM2 twice.
    The rule is that replicas apply each write once and in the order of the leases, however the messages arrive.
    Given 3 transaction managers and 1 lease manager
    And 8 slots without faults
    When in slots 1-4 calls from TM1 to TM3 are held, and then arrive last first
    And in slots 1-5 calls from TM2 to TM3 are held, and then arrive last first
    And in slots 1-4 calls from TM1 to TM2 lose their first reply
    And in slot 1 client A writes x=1, y=1, z=1 at TM1
    And in slot 2 client A writes x=2, z=2 at TM1
    And in slot 2 client A writes x=3 at TM1
    And in slot 3 client B reads x and writes y=4 at TM2
    And in slot 4 client C reads z at TM3
    And in slot 6 client D reads x, y, z at TM3
    Then the final value of z is 2
    And the final value of x is 3

  @final @leases @points:2
  Scenario: A lease that is first on one key still waits for its other key
    TM2 needs a lease on three keys. It is first in the queue for two of them, but the release of the third is delayed.
    The rule is that a manager may execute a transaction only when it holds the leases on all its keys.
    Given 3 transaction managers and 1 lease manager
    And 7 slots without faults
    When in slots 1-6 messages from TM1 to TM2 are held
    And in slot 1 client A writes b=1 at TM1
    And in slot 1 client B writes a=1, c=1 at TM2
    And in slot 3 client C reads a, b, c at TM2
    And in slot 5 client D reads b and writes a=2 at TM3
    Then the final value of b is 1

  @final @leases @points:2
  Scenario: A lease serves only its own keys, and goes with any one of them
    The managers ask for leases whose keys overlap only in part, and later use some of the old keys again.
    The rule is that a lease covers only its own keys, and it is released when another lease is granted on any one of them.
    Given 3 transaction managers and 1 lease manager
    And 10 slots without faults
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 client B reads y and writes y=2, z=2 at TM2
    And in slot 5 client C reads x and writes x=3 at TM1
    And in slot 7 client D reads x, z and writes y=4 at TM1
    And in slot 9 client E reads y, z at TM2
    Then answers are due in slots 2, 4, 6, 8 and 10

  @final @leases @points:2
  Scenario: A lease serves its transaction before it is released
    Five managers ask for the same key at the same time, so most leases have a successor as soon as they are granted.
    The rule is that a lease serves the transaction for which it was requested before it is released.
    Given 5 transaction managers and 1 lease manager
    And 3 slots without faults
    When in slot 1 these happen at once:
      | client | operation                   |
      | A      | read x and write x=1 at TM1 |
      | B      | read x and write x=2 at TM2 |
      | C      | read x and write x=3 at TM3 |
      | D      | read x and write x=4 at TM4 |
      | E      | read x and write x=5 at TM5 |
    Then answers are due in slot 3

  @final @leases @points:2
  Scenario: Clients that queue at a manager get their turn while another manager wants the key
    Three transactions wait at TM1 for the same key when TM2 is granted a lease on that key.
    The rule is that a conflict is no reason to abort, so a waiting transaction needs a new lease if the old one is released.
    Given 3 transaction managers and 1 lease manager
    And 5 slots without faults
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-4 messages from TM2 and TM3 to TM1 are held
    And in slot 3 client B reads x and writes x=2 at TM1
    And in slot 3 client C reads x and writes x=3 at TM1
    And in slot 3 client D reads x and writes x=4 at TM1
    And in slot 3 client E reads x and writes x=5 at TM2
    Then no rule is broken

  @final @crashes @points:3
  Scenario Outline: A holder crashes when only <told> has its release
    TM1 writes, releases its lease and crashes. Only one of the other two managers has received its last messages.
    The rule is that all managers must learn the outcome of a released lease, even if its holder crashes before it has told everyone.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected |
      | 1-4  |         |           |
      | 5-6  | TM1     | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-4 messages from TM1 to <untold> are held
    And in slot 3 client A writes x=2, y=2 at TM1
    And in slot 3 client B reads x and writes x=3 at TM2
    And in slot 5 client C reads x, y at TM3
    Then the final value of x is 3 or 2

    Examples:
      | told | untold |
      | TM2  | TM3    |
      | TM3  | TM2    |

  @final @crashes @points:2
  Scenario: A lease that is granted to a crashed manager is freed
    TM1 and TM2 ask for leases and crash before they hear of the grants. TM3 then needs the same keys.
    The rule is that a manager takes all leases of crashed managers that it waits for, even leases that were never used.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed  | suspected |
      | 1-2  |          |           |
      | 3-4  | TM1, TM2 | TM1, TM2  |
    When in slots 1-2 messages from LM1 to TM1 and TM2 are held
    And in slot 1 client A writes x=1 at TM1
    And in slot 1 client B writes y=1 at TM1
    And in slot 1 client C writes x=2, y=2 at TM2
    And in slot 3 client D reads x, y and writes x=3 at TM3
    Then client D sees:
      | outcome | values             |
      | commit  | x=absent, y=absent |

  @final @crashes @points:3
  Scenario: A holder that is killed as it answers loses nothing
    TM1 crashes right after it answers a write. TM2, which got none of its writes, then takes the lease.
    The rule is that a committed write is stored at a majority, and a manager that takes the lease must recover it from there.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed  | suspected |
      | 1-3  |          |           |
      | 4-5  | TM1, TM4 | TM1, TM4  |
    When in slots 1-3 messages from TM1 to TM2 and TM3 are held
    And in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 server TM1 crashes at once after 1 answer
    And in slot 3 client B writes x=2 at TM1
    And in slot 4 client C reads x, y at TM2
    Then the final value of x is 1 or 2

  @final @crashes @points:3
  Scenario: A manager that takes a lease finds the one write that it has missed
    Only TM3 and TM4 accept the last write of TM1 before it crashes. TM2, which missed only that write, takes the lease.
    The rule is that a manager that takes a lease must settle the holder's open transaction from the answers of a majority.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspicions       |
      | 1-4  |         |                  |
      | 5-11 | TM1     | TM2 suspects TM1 |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-4 messages from TM1 to TM2 and TM5 are held
    And in slot 3 messages from TM3 and TM4 to TM1 are held
    And in slot 3 client B writes x=2 at TM1
    And in slot 4 messages from TM1 to TM3 and TM4 are held
    And in slot 5 client C reads x, y at TM2
    Then the final value of x is 1 or 2

  @final @crashes @points:3
  Scenario: A write that arrives after its manager's lease was taken leaves no trace
    A write from the crashed TM1 is delayed, and reaches the others only after TM2 has taken the lease.
    The rule is that a manager that has promised to refuse a suspect must not apply its late writes under that lease.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-12 | TM1     | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-10 messages from TM1 to TM2 and TM3 are held, and outlive their sender
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slot 4 client C reads x and writes x=3 at TM2
    And in slot 12 client D reads x, y at TM3
    Then the final value of x is 3

  @final @crashes @points:3
  Scenario: Two managers take one lease at once, and only one has its open write
    TM2 and TM3 take the lease of the crashed TM1 at the same time. Only TM3 has received the last write of TM1.
    The rule is that the suspect's open transaction must have the same outcome everywhere, even if several managers take the lease.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected |
      | 1-3  |         |           |
      | 4-12 | TM1     | TM1       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 messages from TM1 to TM2, TM4 and TM5 are held
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slots 4-12 a partition separates TM2 from TM3
    And in slots 4-10 messages from TM4 and TM5 to TM2 and TM3 are held
    And in slot 11 messages from TM2 and TM3 to TM4 and TM5 are held
    And in slot 4 these happen at once:
      | client | operation     |
      | C      | read x at TM2 |
      | D      | read y at TM3 |
    Then the final value of x is 1 or 2

  @final @crashes @points:3
  Scenario: A manager that takes a lease crashes at any point
    Only TM2 has the last write of the crashed TM1. TM2 takes the lease, and crashes after each of its messages in turn.
    The rule is that the others must reach the same outcome, even if the manager that takes a lease crashes before it has told everyone.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed  | suspected |
      | 1-3  |          |           |
      | 4-5  | TM1      | TM1       |
      | 6    | TM1, TM2 | TM1, TM2  |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slot 3 messages from TM1 to TM3, TM4 and TM5 are held
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slot 4 messages from LM1 to TM2, TM3, TM4 and TM5 are held
    And in slot 4 client C reads x at TM2
    And in slots 4-5 messages from TM2 to TM5 are held
    And in slot 5 server TM2 crashes after each of its messages in turn
    And in slot 6 client D reads x, y at TM5
    Then the final value of x is 1 or 2

  @final @suspicions @points:2
  Scenario: A suspect that has answered a ping crashes later
    TM2 waits for a lease of the suspected TM1. TM1 answers pings at first, and crashes later without releasing the lease.
    The rule is that a manager keeps pinging a suspect whose lease it waits for, because the suspect may crash later.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected |
      | 1-2  |         |           |
      | 3-5  |         | TM1       |
      | 6-7  | TM1     | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-5 messages from LM1 to TM1 are held
    And in slot 3 client B reads x and writes x=2 at TM2
    Then client B sees:
      | outcome | values |
      | commit  | x=1    |

  @final @suspicions @points:3
  Scenario: A manager whose lease was taken answers its clients, and stays a replica
    TM1 loses its lease during a partition while two clients wait. Later TM3 crashes, so the majority needs TM1.
    The rule is that a manager whose lease was taken stays a replica and still answers its clients, if only with an abort.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot  | crashed | suspected |
      | 1-2   |         |           |
      | 3-9   |         | TM1       |
      | 10-11 |         |           |
      | 12-13 | TM3     | TM3       |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-9 a partition separates TM1 from TM2, TM3 and LM1
    And in slot 3 client B reads x and writes y=2 at TM1
    And in slot 3 client C reads y at TM1
    And in slot 3 client D reads x, y and writes x=3 at TM2
    And in slot 12 client E reads x, y and writes z=4 at TM2
    Then client E sees:
      | outcome |
      | commit  |

  @final @suspicions @points:3
  Scenario: A manager that takes a lease refuses the holder too
    TM2 starts to take the lease of TM1. A write from TM1 reaches TM2 while it still waits for the promise of TM3.
    The rule is that a majority must refuse the old holder, so a manager that counts its own promise must refuse the holder too.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | suspicions       |
      | 1-2  |                  |
      | 3-11 | TM2 suspects TM1 |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-11 a partition separates TM1 from TM3 and LM1
    And in slots 3-9 messages from TM1 to TM2 are held
    And in slots 3-10 messages from TM3 to TM2 are held
    And in slots 3-11 messages from TM2 to TM1 are held
    And in slot 3 client B writes x=2, y=2 at TM1
    And in slot 3 client C reads x and writes x=3 at TM2
    Then the final value of y is 1 or 2

  @final @suspicions @points:2
  Scenario: A manager that has taken a lease crashes when only the holder knows
    TM2 takes a lease with the promise of its holder TM1, and then crashes. TM3 has heard nothing of this and needs the key.
    The rule is that the others must still learn the outcome if the manager that took a lease crashes before it has told everyone.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected | suspicions       |
      | 1-2  |         |           |                  |
      | 3-11 |         |           | TM2 suspects TM1 |
      | 12   | TM2     | TM2       |                  |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-11 messages from LM1 to TM1 are held
    And in slots 3-11 messages from TM2 to TM3 are held
    And in slots 3-10 messages from TM1 to TM2 are held
    And in slot 3 client B reads x at TM2
    And in slot 12 client C reads x at TM3
    Then the final value of x is 1

  @final @crashes
  Scenario: A manager that hears nobody asks for a lease, and crashes with it
    TM11 asks for a lease but hears no other transaction manager, and then crashes. The lease managers also change their leader.
    The rule is that the remaining managers must take the lease of a crashed manager and settle its open transaction in the same way.
    Given the transaction managers are TM11, TM99 and TM7
    And the lease managers are LM12, LM19 and LM10
    And the schedule:
      | slot | crashed    | suspected | suspicions         |
      | 1    |            | TM7       | LM10 suspects LM12 |
      | 2    | LM12       | LM12      |                    |
      | 3    | TM11, LM12 |           |                    |
    When in slots 1-3 messages from TM99 and TM7 to TM11 are held
    And in slot 1 client 109 reads k1 and writes k1=9007199254741004 at TM11
    And in slot 1 these happen at once:
      | client | operation                                                        |
      | 112    | read k at TM7                                                    |
      | 113    | read k and write k=9007199254741008, k11=9007199254741009 at TM7 |
      | 114    | read k at TM99                                                   |
    Then no rule is broken

  @final @crashes @points:2
  Scenario: An overtaken write does not replace a later one that must outlive its manager
    TM3 gets two writes of TM1 in reverse order, and TM2 never gets the later one. TM1 crashes right after it answers.
    The rule is that a committed write must survive its manager, so an older write that arrives late must not replace it.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected |
      | 1-4  |         |           |
      | 5    | TM1     | TM1       |
    When in slot 1 client A writes x=1 at TM1
    And in slot 3 calls from TM1 to TM3 are held, and then arrive last first
    And in slot 3 client B writes x=2 at TM1
    And in slots 3-4 messages from TM1 to TM2 are held
    And in slot 3 client C writes x=3 at TM1
    And in slot 4 server TM1 crashes at once after 1 answer
    And in slot 5 client D reads x at TM2
    Then no rule is broken

  @final @crashes @points:2
  Scenario: A manager that has lost to a rival takes the lease when that rival crashes
    TM2 and TM3 both try to take the lease of TM1. The others hear TM3 first, but TM3 crashes before it gets their replies.
    The rule is that several managers may try to take one lease, and if one of them crashes, another must retry and finish.
    Given 5 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed  | suspected |
      | 1-2  |          |           |
      | 3-10 | TM1      | TM1       |
      | 11   | TM1, TM3 | TM1, TM3  |
    When in slot 1 client A writes x=1, y=1 at TM1
    And in slots 3-10 a partition separates TM2 from TM3
    And in slots 3-10 messages from TM4 and TM5 to TM3 are held
    And in slots 3-10 messages from TM2 to TM4 and TM5 are held
    And in slot 3 client B reads x at TM2
    And in slot 3 client C reads y at TM3
    Then the final value of x is 1

  @checkpoint @paxos @points:2
  Scenario: A new leader's own vote wins over a list with a lower ballot
    Only LM3 accepts the first list, and LM1 and LM2 choose a second list. LM2 then crashes, and LM1 leads with LM3.
    The rule is that a new leader adopts the accepted list with the highest ballot, and its own accepted list counts too.
    Given 2 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed | suspected | suspicions            |
      | 1-3  |         |           | LM3 suspects LM1, LM2 |
      | 4-5  |         |           | LM2 suspects LM1      |
      | 6-7  | LM2     | LM2       |                       |
    When in slots 1-5 a partition separates LM2 from LM3
    And in slots 1-5 messages from TM1 to LM1 and LM2 are held
    And in slots 1-5 messages from TM2 to LM1 and LM3 are held
    And in slots 1-2 messages from LM1 to LM3 are held
    And in slot 1 client A writes x=1 at TM1
    And in slots 3-5 messages from LM3 to LM1 are held
    And in slot 4 client B writes x=2 at TM2
    And in slot 4 server LM2 freezes after each of its messages in turn
    Then the final value of x is 1 or 2

  @final @suspicions @points:2
  Scenario: A holder that is refused gets its answer although the manager that fenced it has crashed
    TM3 promises TM2 to refuse TM1, but TM2 crashes before it hears that. TM1 knows nothing of this and tries to use its lease.
    The rule is that a holder that is refused must still answer its clients, even if the manager that wanted its lease has crashed.
    Given 3 transaction managers and 1 lease manager
    And the schedule:
      | slot | crashed | suspected | suspicions       |
      | 1-2  |         |           |                  |
      | 3-10 |         |           | TM2 suspects TM1 |
      | 11   | TM2     | TM2       |                  |
    When in slot 1 client A writes x=1 at TM1
    And in slots 3-11 messages from LM1 to TM1 are held
    And in slots 3-10 a partition separates TM1 from TM2
    And in slots 3-10 messages from TM3 to TM2 are held
    And in slot 3 client B reads x at TM2
    And in slot 11 client C writes x=2 at TM1
    Then the final value of x is 1 or 2
