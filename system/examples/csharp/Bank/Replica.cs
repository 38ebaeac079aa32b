namespace BoneyBank;

/// <summary>What a primary says to its backups. Any request may arrive twice.</summary>
static class Replica
{
    const string Service = "/example.peers.Replica/";

    public static readonly Method<Order, Receipt> Tentative = new(Service + "Tentative");
    public static readonly Method<Order, Receipt> Commit = new(Service + "Commit");
    public static readonly Method<ListPendingRequest, Receipt> ListPendingRequests = new(Service + "ListPendingRequests");
}

enum Kind { NoOp, Deposit, Withdraw, Read }

record Command(Kind Kind, string Client, long Number, string Account, string Amount)
{
    public static readonly Command NoOp = new(Kind.NoOp, "", 0, "", "");

    public (string, long) Name => (Client, Number);
}

/// <summary>Slot is the one in which a primary gave the command this number.</summary>
record Entry(int Seq, int Slot, Command Command);

/// <summary>The sender's claim to be primary.</summary>
record Lease(int Holder, int Slot);

record Order(Lease Lease, List<Entry> Entries);

record ListPendingRequest(Lease Lease, int LastKnown);

/// <summary>
/// Granted is false if the sender has been deposed. The replica has executed every number up to Executed.
/// Pending is filled only in answer to ListPendingRequests.
/// </summary>
record Receipt(bool Granted, int Executed, List<Entry> Pending) : IVerdict;
