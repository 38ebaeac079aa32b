using Common;

namespace BankServer;

/// <summary>Remembers tentative entries. Every server does, the primary too, and obeys only the latest term.</summary>
class Backup
{
    readonly Elections elections;

    // Committed entries stay here, because the next primary may have missed the commit.
    readonly Dictionary<int, Entry> acknowledged = new();

    public Backup(Elections elections) => this.elections = elections;

    public async Task<Vote> Tentative(Entry entry)
    {
        await elections.CatchUp(entry.Term);
        if (entry.Term != elections.Term) return new Vote(false);
        acknowledged[entry.Position] = entry;
        return new Vote(true);
    }

    public async Task<PendingReply> ListPending(PendingRequest request)
    {
        await elections.CatchUp(request.Term);
        var entries = acknowledged.Values.Where(entry => entry.Position > request.LastKnown).ToList();
        return new PendingReply(request.Term == elections.Term, entries);
    }
}
