using MiniGrpc;
using Shared;

namespace TransactionManager;

/// <summary>Asks all lease managers for leases, and hands on each epoch's leases once and in order.</summary>
class LeaseClient
{
    const int RetryMilliseconds = 500;

    readonly Settings settings;
    readonly HashSet<int> unanswered = new();
    int lastNumber, nextEpoch = 1;

    public event Action<LeaseRequest>? Granted;

    public LeaseClient(Settings settings) => this.settings = settings;

    /// <summary>Returns the number that the lease will have.</summary>
    public int Request(List<string> keys)
    {
        var request = new LeaseRequest(settings.Name, ++lastNumber, keys);
        unanswered.Add(request.Number);
        foreach (Peer manager in settings.LeaseManagers) EventLoop.Spawn(() => Send(manager, request));
        return request.Number;
    }

    public void FollowEpochs() => settings.LeaseManagers.ForEach(manager => EventLoop.Spawn(() => Follow(manager)));

    async Task Send(Peer manager, LeaseRequest request)
    {
        while (unanswered.Contains(request.Number) && await manager.TryCall(Methods.RequestLease, request) == null)
            await Task.Delay(RetryMilliseconds);
    }

    // A manager answers only with a decided list, so the first answer is enough.
    async Task Follow(Peer manager)
    {
        while (true)
        {
            int epoch = nextEpoch;
            Decree? decree = await manager.TryCall(Methods.AwaitEpoch, new EpochRequest(epoch));
            if (decree == null) await Task.Delay(RetryMilliseconds);
            else if (epoch == nextEpoch) Deliver(decree);
        }
    }

    void Deliver(Decree decree)
    {
        nextEpoch++;
        foreach (LeaseRequest lease in decree.Leases)
        {
            if (lease.Owner == settings.Name) unanswered.Remove(lease.Number);
            Granted?.Invoke(lease);
        }
    }
}
