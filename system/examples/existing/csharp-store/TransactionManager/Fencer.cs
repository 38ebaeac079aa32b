using MiniGrpc;
using Shared;

namespace TransactionManager;

/// <summary>Frees another manager's lease when that manager does not. This is safe even if it is alive.</summary>
class Fencer
{
    // Even a suspect gets time for its transaction, or a lasting wrong suspicion would starve it.
    const int SuspectMilliseconds = 500, ExtraMillisecondsIfTrusted = 1000;

    readonly Settings settings;
    readonly Paxos paxos;
    readonly Replica replica;

    public Fencer(Settings settings, Paxos paxos, Replica replica) =>
        (this.settings, this.paxos, this.replica) = (settings, paxos, replica);

    public async Task Watch(Lease lease)
    {
        await EventLoop.Until(() => lease.Released || replica.IsInTheWay(lease));
        if (lease.Released) return;
        await Task.Delay(SuspectMilliseconds);
        // A crash does not always come with a suspicion.
        if (!settings.Suspects(lease.Request.Owner)) await Task.Delay(ExtraMillisecondsIfTrusted);
        // The prepare fences the owner at a majority. A transaction that it left open wins the step, and we try the next.
        while (!lease.Released) await paxos.Decide(lease.NextStep, Lease.Release);
    }
}
