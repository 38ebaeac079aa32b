using MiniGrpc;
using Shared;

namespace TransactionManager;

/// <summary>Runs clients' transactions under this manager's leases.</summary>
class Executor
{
    class Transaction
    {
        public required List<string> Keys { get; init; }
        public required List<string> ReadKeys { get; init; }
        public required List<Change> Changes { get; init; }
        public List<DadInt> Results { get; set; } = new();
        public bool Committed { get; set; }
    }

    readonly Paxos paxos;
    readonly Replica replica;
    readonly LeaseClient leasing;
    readonly Dictionary<int, Transaction> awaitingLease = new();
    readonly Dictionary<Lease, Queue<Transaction>> held = new();

    public Executor(Paxos paxos, Replica replica, LeaseClient leasing) =>
        (this.paxos, this.replica, this.leasing) = (paxos, replica, leasing);

    public async Task<TransactionReply> Submit(TransactionRequest request)
    {
        if (request.WriteKeys.Count != request.WriteValues.Count)
            throw new RpcException(StatusCode.InvalidArgument, "each written key needs one value");
        var transaction = new Transaction
        {
            Keys = request.ReadKeys.Union(request.WriteKeys).ToList(),
            ReadKeys = request.ReadKeys,
            Changes = request.WriteKeys.Zip(request.WriteValues, (key, value) => new Change(key, value)).ToList(),
        };
        if (transaction.Keys.Count == 0) return new TransactionReply(new());
        FindLease(transaction);
        await EventLoop.Until(() => transaction.Committed);
        return new TransactionReply(transaction.Results);
    }

    public void Adopt(Lease lease)
    {
        held[lease] = new Queue<Transaction>();
        if (awaitingLease.Remove(lease.Request.Number, out Transaction? transaction)) Enqueue(transaction, lease);
        EventLoop.Spawn(() => Use(lease));
    }

    // A lease that someone waits for takes no new transactions, so nobody starves.
    void FindLease(Transaction transaction)
    {
        Lease? reusable = held.Keys.FirstOrDefault(lease =>
            replica.IsActive(lease) && !replica.IsInTheWay(lease) && transaction.Keys.All(lease.Request.Keys.Contains));
        if (reusable != null) Enqueue(transaction, reusable);
        else awaitingLease[leasing.Request(transaction.Keys)] = transaction;
    }

    void Enqueue(Transaction transaction, Lease lease)
    {
        held[lease].Enqueue(transaction);
        EventLoop.Changed();
    }

    async Task Use(Lease lease)
    {
        Queue<Transaction> queue = held[lease];
        while (true)
        {
            await EventLoop.Until(() => lease.Released || replica.IsInTheWay(lease) || (replica.IsActive(lease) && queue.Count > 0));
            if (lease.Released) break;
            if (queue.Count == 0) await paxos.Decide(lease.NextStep, Lease.Release, owner: true);
            else if (await TryCommit(queue.Peek(), lease)) queue.Dequeue();
        }
        held.Remove(lease);
        // The lease was taken away before these ran. They left no trace, so they can start again.
        foreach (Transaction transaction in queue) FindLease(transaction);
    }

    // A transaction that only reads takes a step too: that proves that the lease was still ours.
    async Task<bool> TryCommit(Transaction transaction, Lease lease)
    {
        transaction.Results = replica.Read(transaction.ReadKeys);
        Decree step = await paxos.Decide(lease.NextStep, new Decree(new(), transaction.Changes, false), owner: true);
        // Others only ever propose the release, so any other step is this transaction.
        transaction.Committed = !step.Release;
        EventLoop.Changed();
        return transaction.Committed;
    }
}
