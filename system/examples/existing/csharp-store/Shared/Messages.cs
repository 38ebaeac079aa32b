using MiniGrpc;

namespace Shared;

// These mirror Protos\dadtkv.proto: a parameter's position is its field number.
public record TransactionRequest(string ClientId, List<string> ReadKeys, List<string> WriteKeys, List<int> WriteValues);
public record Int32Value(int Value);
public record DadInt(string Key, Int32Value? Value);
public record TransactionReply(List<DadInt> Results);
public record LeaseRequest(string Owner, int Number, List<string> Keys);
public record EpochRequest(int Epoch);
public record Decree(List<LeaseRequest> Leases, List<Change> Changes, bool Release);
public record Change(string Key, int Value);
public record Proposal(string Instance, int Ballot, Decree? Decree);
public record Answer(bool Granted, Proposal? Accepted);

public static class Methods
{
    public static readonly Method<TransactionRequest, TransactionReply> Submit = new("/kvstore.Store/SubmitTransaction");
    public static readonly Method<Empty, Empty> Status = new("/kvstore.Monitor/Status");
    public static readonly Method<LeaseRequest, Empty> RequestLease = new("/kvstore.Leasing/RequestLease");
    public static readonly Method<EpochRequest, Decree> AwaitEpoch = new("/kvstore.Leasing/AwaitEpoch");
    public static readonly Method<Proposal, Answer> Prepare = new("/kvstore.Paxos/Prepare");
    public static readonly Method<Proposal, Answer> Accept = new("/kvstore.Paxos/Accept");
    public static readonly Method<Proposal, Empty> Learn = new("/kvstore.Paxos/Learn");
}
