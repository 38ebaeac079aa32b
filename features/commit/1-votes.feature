@commit @checkpoint
Feature: Votes and decisions

  Scenario Outline: Five parties buy an air ticket by <protocol> commit
    Five participants run three transactions without faults. The first has no veto, and the other two have vetoes.
    The rule is that all participants go through the protocol's states and decide alike: COMMIT if all vote to commit, and otherwise ABORT.
    Given the participants are Terminal, User, Bank, Agency and Airline
    When in slot 1 client A starts <protocol> commit
    And in slot 1 client B starts <protocol> commit, vetoed by Airline
    And in slot 1 client C starts <protocol> commit, vetoed by Terminal and Bank
    Then in slot 1 the transaction of client A is COMMIT at Terminal, User, Bank, Agency and Airline
    And in slot 1 the transaction of client B is ABORT at Terminal, User, Bank, Agency and Airline
    And in slot 1 the transaction of client C is ABORT at Terminal, User, Bank, Agency and Airline

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |

  Scenario: Transactions that overlap are decided each on its own
    Three clients run two-phase and three-phase transactions at the same time, and one client's transactions are vetoed.
    The rule is that each transaction has its own state and its own votes, so a veto aborts only that transaction.
    Given 3 participants
    When in slot 1 these happen at once:
      | client | operation        | times |
      | A      | 2pc              | 5     |
      | B      | 3pc              | 5     |
      | C      | 3pc vetoed by P3 | 5     |
    Then in slot 1 the transaction of client B is COMMIT at P1, P2 and P3
    And in slot 1 the transaction of client C is ABORT at P1, P2 and P3

  Scenario: A request that comes again is not run again
    One client sends its request twice, and another client sends its request again after it was answered.
    The rule is that a transaction runs only once, however often its request arrives.
    Given 3 participants
    When in slot 1 the requests of client A are sent twice
    And in slot 1 client A starts two-phase commit
    And in slot 2 the requests of client B are sent again after their answer
    And in slot 2 client B starts two-phase commit
    Then in slot 2 the transaction of client B is COMMIT at P1, P2 and P3

  @points:2
  Scenario: The coordinator waits for a late vote
    The vote of P3 reaches the coordinator one slot late, which is before the timeout.
    The rule is that the coordinator reports WAIT and stays there until it has all votes, unless a veto, a suspicion or a timeout comes.
    Given 3 participants
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    Then in slot 1 the transaction of client A is WAIT at P1
    And in slot 2 the transaction of client A is COMMIT at P1, P2 and P3
    And provided that in slot 1 the transaction of client A is READY at P2 and P3

  Scenario: A late veto is still a veto
    Four of five participants vote to commit, and the veto of the fifth arrives one slot late.
    The rule is that a commit needs the votes of all participants. After a veto the coordinator aborts and tells everyone.
    Given 5 participants
    When in slot 1 messages from P5 to P1 are held
    And in slot 1 client A starts two-phase commit, vetoed by P5
    Then in slot 2 the transaction of client A is ABORT at P1, P2, P3, P4 and P5
    And provided that in slot 1 the transaction of client A is READY or ABORT at P2, P3 and P4

  Scenario: The coordinator gives up on a vote after three slots
    A partition cuts off P3, so its vote never arrives. Nobody suspects it.
    The rule is that a coordinator in WAIT aborts at its timeout, which comes when exactly three more slots have begun.
    Given 3 participants
    When in slots 1-5 a partition separates P3 from P1 and P2
    And in slot 1 client A starts two-phase commit
    Then in slots 1-3 the transaction of client A is WAIT at P1
    And in slot 4 the transaction of client A is ABORT at P1 and P2

  @points:3
  Scenario Outline: A READY participant outwaits its time-out in <protocol> commit
    P2 votes to commit and is then cut off from all others for six slots, so its timeout comes twice.
    The rule is that a participant in READY never decides by itself. On a timeout it only asks its peers.
    Given 3 participants
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts <protocol> commit
    And in slots 2-7 a partition separates P2 from P1 and P3
    Then provided that in slot 1 the transaction of client A is READY at P2
    And in slots 2-7 the transaction of client A is READY at P2

    Examples:
      | protocol    |
      | two-phase   |
      | three-phase |
