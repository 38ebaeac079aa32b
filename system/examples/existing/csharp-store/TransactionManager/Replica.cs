using MiniGrpc;
using Shared;

namespace TransactionManager;

/// <summary>The store and each key's queue of leases. Every manager applies a key's writes in the same order.</summary>
class Replica
{
    readonly Paxos paxos;
    readonly Dictionary<string, Int32Value> values = new();
    readonly Dictionary<string, Queue<Lease>> queues = new();
    readonly List<Lease> open = new();

    public Replica(Paxos paxos)
    {
        this.paxos = paxos;
        paxos.Learned += ApplyDecidedSteps;
    }

    public List<DadInt> Read(List<string> keys) => keys.Select(key => new DadInt(key, values.GetValueOrDefault(key))).ToList();

    /// <summary>Every earlier lease on its keys has been applied to the end.</summary>
    public bool IsActive(Lease lease) => !lease.Released && lease.Request.Keys.All(key => queues[key].Peek() == lease);

    /// <summary>It is active, and a later lease waits for one of its keys.</summary>
    public bool IsInTheWay(Lease lease) => IsActive(lease) && lease.Request.Keys.Any(key => queues[key].Count > 1);

    public Lease Add(LeaseRequest request)
    {
        var lease = new Lease(request);
        open.Add(lease);
        foreach (string key in request.Keys)
        {
            queues.TryAdd(key, new Queue<Lease>());
            queues[key].Enqueue(lease);
        }
        // Its steps may have arrived before its epoch.
        ApplyDecidedSteps();
        return lease;
    }

    public Empty PrintStatus(Empty request)
    {
        Console.WriteLine($"{open.Count} leases; " + string.Join(", ", values.Select(pair => $"{pair.Key}={pair.Value.Value}")));
        return request;
    }

    // One pass is enough, because a release can only unblock later leases.
    void ApplyDecidedSteps()
    {
        foreach (Lease lease in open)
            while (IsActive(lease) && paxos.Decision(lease.NextStep) is Decree step) Apply(lease, step);
        open.RemoveAll(lease => lease.Released);
        EventLoop.Changed();
    }

    void Apply(Lease lease, Decree step)
    {
        lease.StepsApplied++;
        foreach (Change change in step.Changes) values[change.Key] = new Int32Value(change.Value);
        if (!step.Release) return;
        lease.Released = true;
        foreach (string key in lease.Request.Keys) queues[key].Dequeue();
    }
}
