@boneybank
Feature: Silence is no consent
  Many real seconds pass here, so timeouts expire and calls are retried. A timeout never replaces a quorum or a lease.

  @checkpoint @paxos @points:3
  Scenario: 2 of 5 Boney servers decide nothing, however long they wait
    Only 2 of 5 Boney servers are awake for 12 real seconds, and lost replies make the leader repeat its calls.
    The rule is that a decision needs a majority of different servers. A timeout or a repeated reply does not add a vote.
    Given 5 Boney servers
    And the schedule:
      | slot | frozen  |
      | 1    |         |
      | 2    | 3, 4, 5 |
      | 3    |         |
    And 12 real seconds pass in slot 2
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 calls from 1 to 2 lose their first reply
    And in slot 2 client 8 proposes 5 for slot 2
    Then client 8 gets no answer before slot 3
    And answers are due in slot 3

  @checkpoint @paxos @points:3
  Scenario: A new leader waits for a majority of promises, however long that takes
    A new leader that missed a decision reaches only one other server for 12 real seconds, and must repeat its calls.
    The rule is that a new leader needs promises from a majority of different servers, and must not go on after a timeout.
    Given 5 Boney servers
    And the schedule:
      | slot | frozen  | suspected |
      | 1    | 2, 3    | 2, 3      |
      | 2    | 1, 4, 5 | 1, 4, 5   |
      | 3    | 1, 5    | 1, 5      |
    And 12 real seconds pass in slot 2
    When in slots 1-3 the requests of client 7 reach only 1, 4 and 5
    And in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 calls from 2 to 3 lose their first reply
    And in slot 2 client 8 proposes 6 for slot 1
    Then client 8 sees:
      | slot | value |
      | 3    | 4     |

  @final @replication @points:3
  Scenario: 2 of 5 bank servers commit nothing, however long they wait
    Only 2 of 5 bank servers are awake for 12 real seconds, and lost replies make the primary repeat its calls.
    The rule is that a commit needs acknowledgements from a majority of different servers, and a timeout does not replace them.
    Given 3 Boney servers and 5 bank servers
    And the schedule:
      | slot | frozen  |
      | 1    |         |
      | 2    | 6, 7, 8 |
      | 3    |         |
    And 12 real seconds pass in slot 2
    When in slot 1 client 11 deposits 100
    And in slot 2 calls from 4 to 5 lose their first reply
    And in slot 2 client 12 withdraws 30
    And in slot 2 client 13 reads the balance
    Then nothing asked in slot 2 is answered before slot 3
    And answers are due in slot 3
    And the final balance is 70

  @final @cleanup @points:3
  Scenario: A cleanup waits for 3 of 5 replies, however long that takes
    A new primary that missed a deposit reaches only one other bank server for 12 real seconds, and must repeat its calls.
    The rule is that the cleanup needs replies from a majority of different servers, and must not go on after a timeout.
    Given 3 Boney servers and 5 bank servers
    And the schedule:
      | slot | frozen  | suspected |
      | 1    | 5, 6    | 5, 6      |
      | 2    | 4, 7, 8 | 4, 7, 8   |
      | 3    | 4, 8    | 4, 8      |
    And 12 real seconds pass in slot 2
    When in slots 1-2 the requests of client 11 reach only 4, 7 and 8
    And in slot 1 client 11 deposits 100
    And in slot 2 calls from 5 to 6 lose their first reply
    And in slot 2 client 12 withdraws 30
    Then client 12 sees:
      | slot | value | balance |
      | 3    | 30    | 70      |

  @final @elections @points:2
  Scenario: Without Boney there is no lease, and the frozen stay silent, however long it takes
    Two of three Boney servers are frozen for 12 real seconds. Boneyard does not block the messages of frozen servers.
    The rule is that no server orders a command before Boney has named it the slot's primary, and frozen servers must not answer.
    Given 3 Boney servers and 3 bank servers
    And freezes are announced but not enforced
    And the schedule:
      | slot | frozen  |
      | 1    |         |
      | 2    | 2, 3, 6 |
      | 3    |         |
    And 12 real seconds pass in slot 2
    When in slot 1 client 7 deposits 100
    And in slot 2 client 8 withdraws 30
    Then client 8 sees:
      | slot | balance |
      | 3    | 70      |

  @final @channels @points:2
  Scenario: A frozen server does not repeat its unanswered calls
    Servers 1 and 4 freeze for several real seconds while they still have calls to retry. Boneyard does not block their messages.
    The rule is that a frozen server sends nothing, so its retries must also stop until it wakes up.
    Given 3 Boney servers and 3 bank servers
    And freezes are announced but not enforced
    And the schedule:
      | slot | frozen     |
      | 1    | 3, 6       |
      | 2    | 1, 3, 4, 6 |
      | 3    | 1, 4       |
    And 4 real seconds pass in slot 2
    And 4 real seconds pass in slot 3
    When in slot 1 client 7 deposits 100
    Then the final balance is 100
