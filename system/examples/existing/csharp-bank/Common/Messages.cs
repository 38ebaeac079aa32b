using MiniGrpc;

namespace Common;

// These mirror Protos\bank.proto: a parameter's position is its field number.
public record RequestId(int ClientId, int SequenceNumber);
public record DepositRequest(RequestId? Id, float Amount);
public record DepositReply(string Status, bool Primary);
public record WithdrawalRequest(RequestId? Id, float Amount);
public record WithdrawalReply(float Withdrawn, float Balance, bool Primary);
public record BalanceRequest(RequestId? Id);
public record BalanceReply(float Balance, bool Primary);
public record Command(RequestId Id, float Change);
public record Entry(int Term, int Position, Command Command);
public record Vote(bool Granted);
public record PendingRequest(int Term, int LastKnown);
public record PendingReply(bool Granted, List<Entry> Entries);
public record SlotValue(int Slot, int Value);
public record Proposal(int Slot, int Ballot, int Value);
public record Promise(bool Granted, Proposal? Accepted);

public static class Methods
{
    public static readonly Method<DepositRequest, DepositReply> Deposit = new("/boneybank.Teller/Deposit");
    public static readonly Method<WithdrawalRequest, WithdrawalReply> Withdrawal = new("/boneybank.Teller/Withdrawal");
    public static readonly Method<BalanceRequest, BalanceReply> ReadBalance = new("/boneybank.Teller/ReadBalance");
    public static readonly Method<Entry, Vote> Tentative = new("/boneybank.Replication/Tentative");
    public static readonly Method<Entry, Empty> Commit = new("/boneybank.Replication/Commit");
    public static readonly Method<PendingRequest, PendingReply> ListPending = new("/boneybank.Replication/ListPendingRequests");
    public static readonly Method<SlotValue, SlotValue> CompareAndSwap = new("/boneybank.Boney/CompareAndSwap");
    public static readonly Method<Proposal, Promise> Prepare = new("/boneybank.Paxos/Prepare");
    public static readonly Method<Proposal, Vote> Accept = new("/boneybank.Paxos/Accept");
    public static readonly Method<SlotValue, Empty> Learn = new("/boneybank.Paxos/Learn");
}
