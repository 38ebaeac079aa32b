namespace BoneyBank;

/// <summary>Paxos's acceptor. One promise covers all instances, so that a stable leader prepares only once.</summary>
class Acceptor
{
    readonly Dictionary<int, Proposal> accepted = [];

    public long PromisedBallot { get; private set; }

    public Vote Prepare(PrepareRequest request)
    {
        Vote vote = VoteOn(request.Ballot);
        if (vote.Granted) vote.Accepted.AddRange(accepted.Values.Where(old => old.Instance >= request.FirstInstance));
        return vote;
    }

    public Vote Accept(Proposal proposal)
    {
        Vote vote = VoteOn(proposal.Ballot);
        if (vote.Granted) accepted[proposal.Instance] = proposal;
        return vote;
    }

    Vote VoteOn(long ballot)
    {
        PromisedBallot = Math.Max(PromisedBallot, ballot);
        return new Vote(ballot == PromisedBallot, PromisedBallot, []);
    }
}
