namespace BoneyBank;

/// <summary>What a bank server does while it is primary: clean up, order commands and spread the commits.</summary>
class Primary(Node node, Quorum quorum, Succession succession, Log log, Operations operations)
{
    const int CommitsPerMessage = 256;

    /// <summary>Another server has been primary since this term began.</summary>
    class DeposedException : Exception;

    public async Task Run()
    {
        while (true)
        {
            await node.Until(() => succession.HoldsLease);
            try
            {
                await ServeTerm(succession.OwnLease);
            }
            catch (DeposedException)
            {
                Console.WriteLine($"deposed after number {log.Executed}");
            }
        }
    }

    /// <summary>Sends whatever commits the backup lacks, which includes those of deposed primaries.</summary>
    public async Task KeepInformed(Channel backup)
    {
        int known = 0;
        while (true)
        {
            await node.Until(() => succession.HoldsLease && log.Executed > known);
            var missing = new Order(succession.OwnLease, log.CommittedAfter(known, CommitsPerMessage));
            Receipt receipt = await backup.Send(Replica.Commit, missing);
            known = receipt.Executed;
            if (!receipt.Granted) await node.UntilAfter(missing.Lease.Slot);
        }
    }

    async Task ServeTerm(Lease term)
    {
        await CleanUp(term);
        while (true)
        {
            if (!await succession.Confirm(term, () => operations.WaitingCount > 0)) throw new DeposedException();
            await Replicate(term, log.Executed + 1, operations.Waiting());
        }
    }

    async Task CleanUp(Lease term)
    {
        int lastKnown = log.Executed;
        var request = new ListPendingRequest(term, lastKnown);
        List<Receipt> receipts = await AskMajority(term, Replica.ListPendingRequests, request, log.EverythingAfter(lastKnown));

        Dictionary<int, Entry> latest = [];
        Log.KeepLatest(latest, receipts.SelectMany(receipt => receipt.Pending));
        if (latest.Count > 0)
        {
            IEnumerable<Command> commands = Enumerable.Range(lastKnown + 1, latest.Keys.Max() - lastKnown)
                .Select(seq => latest.GetValueOrDefault(seq)?.Command ?? Command.NoOp);
            if (!await succession.Confirm(term)) throw new DeposedException();
            await Replicate(term, lastKnown + 1, commands);
        }
        Console.WriteLine($"cleanup recovered {latest.Count} commands after number {lastKnown}");
    }

    async Task Replicate(Lease term, int firstSeq, IEnumerable<Command> commands)
    {
        Lease lease = succession.OwnLease;
        List<Entry> entries = [.. commands.Select((command, index) => new Entry(firstSeq + index, lease.Slot, command))];
        log.AddTentative(entries);
        await AskMajority(term, Replica.Tentative, new Order(lease, entries), []);
        log.Commit(entries);
    }

    async Task<List<Receipt>> AskMajority<TRequest>(
        Lease term, Method<TRequest, Receipt> method, TRequest request, List<Entry> ownPending)
    {
        var own = new Receipt(true, log.Executed, ownPending);
        // A refusal needs no handling: this server's own elections will tell it the same.
        List<Receipt> receipts = await quorum.Ask(method, request, own, _ => succession.IsBroken(term));
        return succession.IsBroken(term) ? throw new DeposedException() : receipts;
    }
}
