namespace BoneyBank;

/// <summary>A replica's numbered commands: a committed run without gaps, and tentative ones beyond it.</summary>
class Log(Operations operations)
{
    readonly List<Entry> committed = [];
    readonly Dictionary<int, Entry> tentative = [];

    public int Executed => committed.Count;

    /// <summary>Adds the entries. Of two under one number, the one from the later slot stays.</summary>
    public static void KeepLatest(Dictionary<int, Entry> bySeq, IEnumerable<Entry> entries)
    {
        foreach (Entry entry in entries)
            if (!bySeq.TryGetValue(entry.Seq, out Entry? old) || old.Slot <= entry.Slot) bySeq[entry.Seq] = entry;
    }

    public void AddTentative(List<Entry> entries) => KeepLatest(tentative, entries.Where(entry => entry.Seq > Executed));

    public void Commit(List<Entry> entries)
    {
        // Primaries continue from the count that this replica reported, so there are repeats but no gaps.
        foreach (Entry entry in entries)
        {
            if (entry.Seq != Executed + 1) continue;
            committed.Add(entry);
            tentative.Remove(entry.Seq);
            operations.Execute(entry.Seq, entry.Command);
        }
        EventLoop.Changed();
    }

    public List<Entry> CommittedAfter(int seq, int limit) => [.. committed.Skip(seq).Take(limit)];

    public List<Entry> EverythingAfter(int seq) => [.. committed.Skip(seq), .. tentative.Values.Where(entry => entry.Seq > seq)];
}
