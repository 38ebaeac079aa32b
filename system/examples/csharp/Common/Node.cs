namespace BoneyBank;

/// <summary>
/// A server's view of the present slot, and the means to wait for a change.
/// Everything runs on the event loop, so state needs no locks: it can only change at an await.
/// </summary>
class Node(Config config)
{
    readonly Dictionary<int, int> leaders = [];

    public int Id { get; } = config.Me.Id;
    public List<int> Group { get; } = [.. config.Tier(config.Me.Role).Select(member => member.Id).Order()];
    public int Slot { get; private set; }
    public bool Frozen { get; private set; }

    public bool Leads => Slot > 0 && LeaderIn(Slot) == Id;

    public int LeaderIn(int slot) => leaders[slot];

    public void BeginSlot(int slot, bool frozen, IEnumerable<int> suspected)
    {
        Slot = slot;
        Frozen = frozen;
        leaders[slot] = Group.Except(suspected).Min();
        EventLoop.Changed();
    }

    /// <summary>
    /// Returns once the condition holds and the server is awake. This is what stops a frozen server's work.
    /// EventLoop.Changed must follow every change to state that a condition reads.
    /// </summary>
    public Task Until(Func<bool> condition) => EventLoop.Until(() => !Frozen && condition());

    public Task UntilAwake() => Until(() => true);

    public Task UntilAfter(int slot) => Until(() => Slot > slot);
}
