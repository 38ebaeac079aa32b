using MiniGrpc;

namespace Shared;

/// <summary>Named instances of Paxos in one group. A majority is always one of the whole group, whoever is suspected.</summary>
public class Paxos
{
    readonly List<Peer> group;
    readonly int ownIndex;
    readonly Dictionary<string, int> promised = new();
    readonly Dictionary<string, Proposal> accepted = new();
    readonly Dictionary<string, Decree> decided = new();

    public event Action? Learned;

    public Paxos(string self, List<Peer> group, RpcServer server)
    {
        this.group = group;
        ownIndex = group.FindIndex(peer => peer.Name == self);
        server.On(Methods.Prepare, Prepare);
        server.On(Methods.Accept, Accept);
        server.On(Methods.Learn, Learn);
    }

    public Decree? Decision(string instance) => decided.GetValueOrDefault(instance);

    /// <summary>
    /// Proposes until something is chosen, and returns that. A process calls this at most once for an instance.
    /// The instance's single owner starts at ballot zero, which needs no prepare: that is a two-phase commit.
    /// </summary>
    public async Task<Decree> Decide(string instance, Decree decree, bool owner = false)
    {
        if (owner) await TryAccept(new Proposal(instance, 0, decree));
        for (int attempt = 1, round = 0; Decision(instance) == null; attempt++)
        {
            round = Math.Max(round, promised.GetValueOrDefault(instance) / group.Count) + 1;
            int ballot = round * group.Count + ownIndex;
            var promises = await AskMajority(Methods.Prepare, new Proposal(instance, ballot, null));
            if (promises != null)
            {
                Proposal? latest = promises.Select(answer => answer.Accepted).OfType<Proposal>().MaxBy(earlier => earlier.Ballot);
                await TryAccept(new Proposal(instance, ballot, latest?.Decree ?? decree));
            }
            // A random pause that grows lets one of two duelling proposers finish.
            if (Decision(instance) == null) await Task.Delay(Random.Shared.Next(20, 100 * Math.Min(attempt, 20)));
        }
        return decided[instance];
    }

    async Task TryAccept(Proposal proposal)
    {
        if (await AskMajority(Methods.Accept, proposal) == null) return;
        // A peer that misses this finds the same decree when it runs the instance itself.
        foreach (Peer peer in group.Where(peer => peer != group[ownIndex])) _ = peer.TryCall(Methods.Learn, proposal);
        Learn(proposal);
    }

    async Task<List<Answer>?> AskMajority(Method<Proposal, Answer> method, Proposal proposal)
    {
        var calls = group.Select(peer => peer.TryCall(method, proposal)).ToList();
        var granted = new List<Answer>();
        while (granted.Count <= group.Count / 2)
        {
            if (granted.Count + calls.Count <= group.Count / 2) return null;
            Task<Answer?> call = await Task.WhenAny(calls);
            calls.Remove(call);
            Answer? answer = await call;
            if (answer == null) continue;
            if (!answer.Granted) return null;
            granted.Add(answer);
        }
        return granted;
    }

    Answer Prepare(Proposal proposal) => new(Admit(proposal), accepted.GetValueOrDefault(proposal.Instance));

    Answer Accept(Proposal proposal)
    {
        if (!Admit(proposal)) return new Answer(false, null);
        accepted[proposal.Instance] = proposal;
        return new Answer(true, null);
    }

    bool Admit(Proposal proposal)
    {
        if (proposal.Ballot < promised.GetValueOrDefault(proposal.Instance)) return false;
        promised[proposal.Instance] = proposal.Ballot;
        return true;
    }

    Empty Learn(Proposal chosen)
    {
        if (decided.TryAdd(chosen.Instance, chosen.Decree!)) Learned?.Invoke();
        EventLoop.Changed();
        return new Empty();
    }
}
