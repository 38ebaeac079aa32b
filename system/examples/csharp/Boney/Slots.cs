namespace BoneyBank;

/// <summary>Boney's state machine: the value of each slot, and the swaps that wait for one.</summary>
class Slots
{
    readonly Dictionary<int, TaskCompletionSource<Swap>> winners = [];

    // One swap for each open slot is enough: any other would only read the winner's value.
    public Dictionary<int, Swap> Unordered { get; } = [];

    public Task<Swap> CompareAndSwap(Swap swap)
    {
        Task<Swap> winner = WinnerOf(swap.Slot).Task;
        if (!winner.IsCompleted && Unordered.TryAdd(swap.Slot, swap)) EventLoop.Changed();
        return winner;
    }

    public void Execute(Swap swap)
    {
        Unordered.Remove(swap.Slot);
        if (WinnerOf(swap.Slot).TrySetResult(swap)) Console.WriteLine($"slot {swap.Slot} has value {swap.Value}");
    }

    TaskCompletionSource<Swap> WinnerOf(int slot) =>
        winners.GetValueOrDefault(slot) ?? (winners[slot] = new(TaskCreationOptions.RunContinuationsAsynchronously));
}
