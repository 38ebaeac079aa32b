namespace BoneyBank;

/// <summary>Who was primary in each slot, as elected through Boney.</summary>
class Succession(Node node, List<Channel> boney)
{
    // The first of the consecutive slots that the latest primary has won.
    int termStart;

    public int ElectedSlots { get; private set; }
    public int? LatestPrimary { get; private set; }

    public bool HoldsLease => IsUpToDate && LatestPrimary == node.Id;

    public Lease OwnLease => new(node.Id, node.Slot);

    bool IsUpToDate => ElectedSlots == node.Slot;

    /// <summary>Whether somebody else is known to have been primary in the lease's slot or since.</summary>
    public bool IsBroken(Lease lease) =>
        ElectedSlots >= lease.Slot && (lease.Holder != LatestPrimary || lease.Slot < termStart);

    /// <summary>Whether the holder is known to have been primary from the lease's slot until now.</summary>
    bool IsInForce(Lease lease) => IsUpToDate && lease.Slot <= node.Slot && !IsBroken(lease);

    /// <summary>Waits until the lease is broken, and returns false, or until it is in force and ready holds.</summary>
    public async Task<bool> Confirm(Lease lease, Func<bool>? ready = null)
    {
        await node.Until(() => IsBroken(lease) || (IsInForce(lease) && (ready is null || ready())));
        return !IsBroken(lease);
    }

    /// <summary>Expired slots are elected too: without them nobody could tell an unbroken term from A, B, A.</summary>
    public async Task ElectEverySlot()
    {
        for (int slot = 1; ; slot++)
        {
            await node.UntilAfter(slot - 1);
            var request = new Swap(slot, node.LeaderIn(slot));
            Task<Swap> first = await Task.WhenAny(boney.ConvertAll(server => server.Send(Contract.CompareAndSwap, request)));
            await node.UntilAwake();
            Record(slot, first.Result.Value);
        }
    }

    void Record(int slot, int primary)
    {
        if (primary != LatestPrimary) termStart = slot;
        LatestPrimary = primary;
        ElectedSlots = slot;
        Console.WriteLine($"slot {slot} has primary {primary}");
        EventLoop.Changed();
    }
}
