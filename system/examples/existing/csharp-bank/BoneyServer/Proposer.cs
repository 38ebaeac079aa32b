using Common;
using MiniGrpc;

namespace BoneyServer;

/// <summary>Answers compareAndSwap with the value that Paxos chooses for the slot.</summary>
class Proposer
{
    const int TurnMilliseconds = 300;

    readonly Node node;
    readonly HashSet<int> proposing = new();
    readonly Dictionary<int, int> decided = new();

    public Proposer(Node node) => this.node = node;

    public async Task<SlotValue> CompareAndSwap(SlotValue request)
    {
        if (proposing.Add(request.Slot)) EventLoop.Spawn(() => Propose(request.Slot, request.Value));
        await EventLoop.Until(() => decided.ContainsKey(request.Slot));
        return request with { Value = decided[request.Slot] };
    }

    public Empty Learn(SlotValue decision)
    {
        if (decided.TryAdd(decision.Slot, decision.Value))
            Console.WriteLine($"slot {decision.Slot} goes to {decision.Value}");
        EventLoop.Changed();
        return new Empty();
    }

    async Task Propose(int slot, int value)
    {
        // The leader goes first. The others follow in turn, as it may be frozen and not suspected.
        await Task.Delay(TurnMilliseconds * node.Config.TrustedBy(node.Self, node.Config.CurrentSlot).IndexOf(node.Self));
        List<Member> group = node.Config.Group("boney");
        for (int round = 1; !decided.ContainsKey(slot); round++)
        {
            if (await TryBallot(new Proposal(slot, round * group.Count + group.IndexOf(node.Self), value))) return;
            // A random pause that grows lets one of two duelling leaders finish.
            await Task.Delay(Random.Shared.Next(50 * round));
        }
    }

    async Task<bool> TryBallot(Proposal proposal)
    {
        var promises = await node.AskMajority(Methods.Prepare, proposal, promise => promise.Granted);
        if (promises == null) return false;
        Proposal? latest = promises.Select(promise => promise.Accepted).OfType<Proposal>().MaxBy(earlier => earlier.Ballot);
        if (latest != null) proposal = proposal with { Value = latest.Value };
        if (await node.AskMajority(Methods.Accept, proposal, vote => vote.Granted) == null) return false;

        var decision = new SlotValue(proposal.Slot, proposal.Value);
        Learn(decision);
        node.TellOthers(Methods.Learn, decision);
        return true;
    }
}
