namespace BoneyBank;

/// <summary>Paxos's learner: executes decisions in order, and passes them on while this server leads.</summary>
class Learner(Node node, Slots slots)
{
    const int DecisionsPerMessage = 256;

    readonly List<Proposal> decided = [];

    public int Executed => decided.Count;

    public void Learn(List<Proposal> decisions)
    {
        // Senders continue from the count that this learner reported, so there are repeats but no gaps.
        foreach (Proposal decision in decisions)
        {
            if (decision.Instance != Executed + 1) continue;
            decided.Add(decision);
            decision.Batch.ForEach(slots.Execute);
        }
        EventLoop.Changed();
    }

    /// <summary>Sends whatever the peer lacks, which includes what it missed from earlier leaders.</summary>
    public async Task KeepInformed(Channel peer)
    {
        int known = 0;
        while (true)
        {
            await node.Until(() => node.Leads && Executed > known);
            var missing = new DecideRequest([.. decided.Skip(known).Take(DecisionsPerMessage)]);
            known = (await peer.Send(Paxos.Decide, missing)).Executed;
        }
    }
}
