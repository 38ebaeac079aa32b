using Common;

namespace BoneyServer;

/// <summary>The Paxos acceptor, with one instance for each slot.</summary>
class Acceptor
{
    readonly Dictionary<int, int> promised = new();
    readonly Dictionary<int, Proposal> accepted = new();

    public Promise Prepare(Proposal proposal) => new(Admit(proposal), accepted.GetValueOrDefault(proposal.Slot));

    public Vote Accept(Proposal proposal)
    {
        if (!Admit(proposal)) return new Vote(false);
        accepted[proposal.Slot] = proposal;
        return new Vote(true);
    }

    bool Admit(Proposal proposal)
    {
        if (proposal.Ballot < promised.GetValueOrDefault(proposal.Slot)) return false;
        promised[proposal.Slot] = proposal.Ballot;
        return true;
    }
}
