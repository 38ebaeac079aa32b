namespace Shared;

/// <summary>A process's command line: NAME START SLOT_MS TMS LMS, and then for a server CRASH_SLOT and SLOT:SUSPECT...</summary>
public class Settings
{
    readonly string[] args;
    readonly DateTime start;
    readonly int slotMilliseconds;

    public string Name => args[0];
    public List<Peer> TransactionManagers { get; }
    public List<Peer> LeaseManagers { get; }

    public Settings(string[] args)
    {
        this.args = args;
        // The start has no date, and a run may cross midnight.
        start = new[] { -1, 0, 1 }.Select(days => DateTime.Today.AddDays(days) + TimeSpan.Parse(args[1]))
            .MinBy(time => (time - DateTime.Now).Duration()).ToUniversalTime();
        slotMilliseconds = int.Parse(args[2]);
        TransactionManagers = Peer.ParseList(args[3]);
        LeaseManagers = Peer.ParseList(args[4]);
    }

    int CurrentSlot => (int)Math.Floor((DateTime.UtcNow - start).TotalMilliseconds / slotMilliseconds) + 1;

    public string Url => TransactionManagers.Concat(LeaseManagers).Single(peer => peer.Name == Name).Url;

    public bool Suspects(string name) => args.Skip(6).Contains($"{CurrentSlot}:{name}");

    public async Task WaitForSlot(int slot)
    {
        DateTime begins = start.AddMilliseconds((slot - 1.0) * slotMilliseconds);
        // A timer may fire a little early.
        while (CurrentSlot < slot)
            await Task.Delay(Math.Max(1, (int)(begins - DateTime.UtcNow).TotalMilliseconds));
    }

    /// <summary>Ends the process when its crash slot begins. Slot zero means never.</summary>
    public async Task RunUntilCrash()
    {
        int slot = int.Parse(args[5]);
        Console.WriteLine($"{Name} is up at {Url}");
        await (slot == 0 ? Task.Delay(Timeout.Infinite) : WaitForSlot(slot));
        Console.WriteLine($"{Name} crashes in slot {slot}");
        Environment.Exit(0);
    }
}
