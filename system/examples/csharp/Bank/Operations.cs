namespace BoneyBank;

/// <summary>The clients' operations: which ones wait, and what came of the others.</summary>
class Operations
{
    readonly Accounts accounts = new();
    readonly Dictionary<(string, long), TaskCompletionSource<Outcome>> outcomes = [];
    // A Dictionary fills the places of removed keys, so the order of arrival is kept beside each command.
    readonly Dictionary<(string, long), (int Arrival, Command Command)> waiting = [];
    int arrivals;

    public int WaitingCount => waiting.Count;

    public List<Command> Waiting() => [.. waiting.Values.OrderBy(item => item.Arrival).Select(item => item.Command)];

    public Task<Outcome> Submit(Command command)
    {
        Task<Outcome> outcome = OutcomeOf(command).Task;
        if (!outcome.IsCompleted && waiting.TryAdd(command.Name, (arrivals++, command))) EventLoop.Changed();
        return outcome;
    }

    public bool IsKnown(Command command) => command.Kind == Kind.NoOp || outcomes.ContainsKey(command.Name);

    public void Execute(int seq, Command command)
    {
        if (command.Kind == Kind.NoOp) return;
        waiting.Remove(command.Name);
        TaskCompletionSource<Outcome> outcome = OutcomeOf(command);
        // Two primaries may have numbered the same command. Only its first number counts.
        if (!outcome.Task.IsCompleted) outcome.SetResult(accounts.Apply(seq, command));
    }

    TaskCompletionSource<Outcome> OutcomeOf(Command command) =>
        outcomes.GetValueOrDefault(command.Name)
        ?? (outcomes[command.Name] = new(TaskCreationOptions.RunContinuationsAsynchronously));
}
