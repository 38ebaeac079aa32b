using MiniGrpc;
using Shared;

namespace LeaseManager;

/// <summary>Orders lease requests. Epoch n starts once slot n has begun and there is something to order.</summary>
class Epochs
{
    const int GatherMilliseconds = 100, TurnMilliseconds = 400;

    readonly Settings settings;
    readonly Paxos paxos;
    readonly Dictionary<(string Owner, int Number), LeaseRequest> waiting = new();
    readonly HashSet<(string Owner, int Number)> ordered = new();
    int epoch = 1;

    public Epochs(Settings settings, Paxos paxos) => (this.settings, this.paxos) = (settings, paxos);

    public Empty Request(LeaseRequest request)
    {
        // The decision may have overtaken the request.
        if (!ordered.Contains((request.Owner, request.Number))) waiting[(request.Owner, request.Number)] = request;
        EventLoop.Changed();
        return new Empty();
    }

    public async Task<Decree> Await(EpochRequest request)
    {
        await EventLoop.Until(() => Decision(request.Epoch) != null);
        return Decision(request.Epoch)!;
    }

    public Empty PrintStatus(Empty request)
    {
        Console.WriteLine($"{settings.Name}: {waiting.Count} requests wait for epoch {epoch}");
        return request;
    }

    public async Task Run()
    {
        for (; ; epoch++)
        {
            await settings.WaitForSlot(epoch);
            await EventLoop.Until(() => waiting.Count > 0 || Decision(epoch) != null);
            await WaitForTurn();
            Decree decree = await paxos.Decide(epoch.ToString(), new Decree(SortedRequests(), new(), false));
            foreach (LeaseRequest lease in decree.Leases)
            {
                ordered.Add((lease.Owner, lease.Number));
                waiting.Remove((lease.Owner, lease.Number));
            }
        }
    }

    // The first unsuspected manager leads. The others follow in turn, as it may have crashed unsuspected.
    Task WaitForTurn()
    {
        int ahead = settings.LeaseManagers.TakeWhile(peer => peer.Name != settings.Name).Count(peer => !settings.Suspects(peer.Name));
        int current = epoch;
        return Task.WhenAny(Task.Delay(GatherMilliseconds + ahead * TurnMilliseconds), EventLoop.Until(() => Decision(current) != null));
    }

    List<LeaseRequest> SortedRequests() =>
        waiting.Values.OrderBy(request => request.Owner, StringComparer.Ordinal).ThenBy(request => request.Number).ToList();

    Decree? Decision(int number) => paxos.Decision(number.ToString());
}
