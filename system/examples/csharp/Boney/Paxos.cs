namespace BoneyBank;

/// <summary>What Boney servers say to each other. Any request may arrive twice.</summary>
static class Paxos
{
    const string Service = "/example.peers.Paxos/";

    public static readonly Method<PrepareRequest, Vote> Prepare = new(Service + "Prepare");
    public static readonly Method<Proposal, Vote> Accept = new(Service + "Accept");
    public static readonly Method<DecideRequest, DecideReply> Decide = new(Service + "Decide");
}

record Proposal(int Instance, long Ballot, List<Swap> Batch);

/// <summary>The promise covers every instance; only those from FirstInstance on are reported.</summary>
record PrepareRequest(long Ballot, int FirstInstance);

/// <summary>Accepted is filled only in answer to Prepare.</summary>
record Vote(bool Granted, long PromisedBallot, List<Proposal> Accepted) : IVerdict;

record DecideRequest(List<Proposal> Decisions);

/// <summary>The learner has executed every instance up to this one.</summary>
record DecideReply(int Executed);
