namespace BoneyBank;

/// <summary>Paxos's proposer: runs one instance after another while this server leads.</summary>
class Proposer(Node node, Quorum quorum, Acceptor acceptor, Learner learner, Slots slots)
{
    const int FirstBackoffMs = 20, LongestBackoffMs = 1000;

    long highestBallotSeen;
    int backoff = FirstBackoffMs;

    public async Task Run()
    {
        while (true)
        {
            await UntilThereIsWork();
            await LeadUntilRefused(NextBallot());
            // Random and growing, so that one of two duelling leaders gets time to finish.
            await Task.Delay(Random.Shared.Next(backoff));
            backoff = Math.Min(2 * backoff, LongestBackoffMs);
        }
    }

    Task UntilThereIsWork() => node.Until(() => node.Leads && slots.Unordered.Count > 0);

    // Ballots are unique, because each server keeps to its own remainder by the group's size.
    long NextBallot()
    {
        int size = node.Group.Count;
        long highest = Math.Max(highestBallotSeen, acceptor.PromisedBallot);
        return (highest / size + 1) * size + node.Group.IndexOf(node.Id);
    }

    async Task LeadUntilRefused(long ballot)
    {
        var prepare = new PrepareRequest(ballot, learner.Executed + 1);
        if (await Poll(Paxos.Prepare, prepare, acceptor.Prepare(prepare)) is not { } promises) return;
        Console.WriteLine($"leading with ballot {ballot}");
        // In order of ballot, so that the highest one remains for each instance.
        Dictionary<int, List<Swap>> inherited = [];
        foreach (Proposal old in promises.SelectMany(promise => promise.Accepted).OrderBy(old => old.Ballot))
            inherited[old.Instance] = old.Batch;

        while (true)
        {
            await UntilThereIsWork();
            int instance = learner.Executed + 1;
            List<Swap> batch = inherited.GetValueOrDefault(instance) ?? [.. slots.Unordered.Values];
            var proposal = new Proposal(instance, ballot, batch);
            if (await Poll(Paxos.Accept, proposal, acceptor.Accept(proposal)) is null) return;
            learner.Learn([proposal]);
            backoff = FirstBackoffMs;
        }
    }

    /// <summary>Returns a majority's votes, or null at the first refusal: the missing voters may be frozen.</summary>
    async Task<List<Vote>?> Poll<TRequest>(Method<TRequest, Vote> method, TRequest request, Vote own)
    {
        List<Vote> votes = await quorum.Ask(method, request, own, cast => cast.Exists(vote => !vote.Granted));
        highestBallotSeen = Math.Max(highestBallotSeen, votes.Max(vote => vote.PromisedBallot));
        return quorum.Granted(votes) ? votes : null;
    }
}
