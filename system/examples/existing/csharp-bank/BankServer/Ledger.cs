using Common;
using MiniGrpc;

namespace BankServer;

record Outcome(bool Done, float Balance);

/// <summary>The account. It runs committed commands in the order of their positions.</summary>
class Ledger
{
    readonly Dictionary<int, Command> committed = new();
    readonly Dictionary<RequestId, Outcome> outcomes = new();
    float balance;

    /// <summary>Commands that clients wait for, oldest first.</summary>
    public List<Command> Waiting { get; } = new();

    public int LastExecuted { get; private set; }

    public async Task<Outcome> Submit(Command command)
    {
        // The commit may have overtaken the client's own message.
        if (!outcomes.ContainsKey(command.Id) && !Waiting.Contains(command)) Waiting.Add(command);
        EventLoop.Changed();
        await EventLoop.Until(() => outcomes.ContainsKey(command.Id));
        return outcomes[command.Id];
    }

    /// <summary>A majority has acknowledged the entry, so it stands even if its primary has been replaced.</summary>
    public Empty Commit(Entry entry)
    {
        committed.TryAdd(entry.Position, entry.Command);
        while (committed.TryGetValue(LastExecuted + 1, out Command? next))
        {
            LastExecuted++;
            Execute(next);
        }
        EventLoop.Changed();
        return new Empty();
    }

    void Execute(Command command)
    {
        Waiting.RemoveAll(other => other.Id == command.Id);
        if (outcomes.ContainsKey(command.Id)) return;
        bool covered = balance + command.Change >= 0;
        if (covered) balance += command.Change;
        outcomes[command.Id] = new Outcome(covered, balance);
    }
}
