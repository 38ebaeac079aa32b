namespace MiniGrpc;

/// <summary>Runs handlers and background jobs one at a time. They interleave only at an await, so they need no locks.</summary>
public static class EventLoop
{
    static readonly TaskFactory Tasks = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    static readonly List<(Func<bool> Condition, TaskCompletionSource Wake)> Waiters = new();

    public static Task<T> Run<T>(Func<Task<T>> job) => Tasks.StartNew(job).Unwrap();

    /// <summary>Starts a job that nobody awaits. If it throws, the process ends, so the error is not lost.</summary>
    public static void Spawn(Func<Task> job) => Tasks.StartNew(async () =>
    {
        try
        {
            await job();
        }
        catch (Exception error)
        {
            Console.Error.WriteLine(error);
            Environment.Exit(1);
        }
    });

    /// <summary>Sleeps until the condition holds. Code that may make it true must call Changed.</summary>
    public static async Task Until(Func<bool> condition)
    {
        while (!condition())
        {
            var wake = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            Waiters.Add((condition, wake));
            await wake.Task;
        }
    }

    public static void Changed() => Waiters.RemoveAll(waiter => waiter.Condition() && waiter.Wake.TrySetResult());
}
