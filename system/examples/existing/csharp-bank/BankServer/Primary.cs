using Common;
using MiniGrpc;

namespace BankServer;

/// <summary>Gives positions to commands while this server is the primary. One at a time, so there are no gaps.</summary>
class Primary
{
    readonly Node node;
    readonly Elections elections;
    readonly Ledger ledger;

    public Primary(Node node, Elections elections, Ledger ledger) =>
        (this.node, this.elections, this.ledger) = (node, elections, ledger);

    public async Task Run()
    {
        for (int term = 0; ;)
        {
            await EventLoop.Until(() => elections.IsPrimary && elections.Term > term);
            term = elections.Term;
            if (await Cleanup(term)) await OrderNewCommands(term);
        }
    }

    // Whatever an earlier primary may have committed is known to someone in every majority.
    async Task<bool> Cleanup(int term)
    {
        var request = new PendingRequest(term, ledger.LastExecuted);
        var replies = await node.AskMajority(Methods.ListPending, request, reply => reply.Granted);
        if (replies == null) return false;
        foreach (var rivals in replies.SelectMany(reply => reply.Entries).GroupBy(entry => entry.Position).OrderBy(g => g.Key))
        {
            Entry latest = rivals.MaxBy(entry => entry.Term)!;
            if (latest.Position > ledger.LastExecuted && !await Replicate(latest with { Term = term })) return false;
        }
        return true;
    }

    async Task OrderNewCommands(int term)
    {
        while (true)
        {
            // The lease ends with each slot, until Boney renews it.
            await EventLoop.Until(() => elections.Term != term || (elections.KnowsCurrentSlot && ledger.Waiting.Count > 0));
            if (elections.Term != term) return;
            Command command = ledger.Waiting[0];
            if (!await Replicate(new Entry(term, ledger.LastExecuted + 1, command))) return;
        }
    }

    /// <summary>The two-phase commit. False means that the term is over.</summary>
    async Task<bool> Replicate(Entry entry)
    {
        if (await node.AskMajority(Methods.Tentative, entry, vote => vote.Granted) == null) return false;
        node.TellOthers(Methods.Commit, entry);
        ledger.Commit(entry);
        return true;
    }
}
