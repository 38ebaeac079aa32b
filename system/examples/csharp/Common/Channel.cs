namespace BoneyBank;

/// <summary>A perfect channel: calls to one peer go out in order, and each is repeated until it succeeds.</summary>
class Channel(Node node, Member peer)
{
    const int FirstPauseMs = 20, LongestPauseMs = 500;

    Task last = Task.CompletedTask;

    /// <summary>Queues a call, which is delivered whether or not anybody awaits its reply.</summary>
    public Task<TReply> Send<TRequest, TReply>(Method<TRequest, TReply> method, TRequest request)
    {
        var reply = new TaskCompletionSource<TReply>(TaskCreationOptions.RunContinuationsAsynchronously);
        Task previous = last;
        last = reply.Task;
        EventLoop.Spawn(async () =>
        {
            await previous;
            reply.SetResult(await Deliver(method, request));
            EventLoop.Changed();
        });
        return reply.Task;
    }

    async Task<TReply> Deliver<TRequest, TReply>(Method<TRequest, TReply> method, TRequest request)
    {
        for (int pause = FirstPauseMs; ; pause = Math.Min(2 * pause, LongestPauseMs))
        {
            await node.UntilAwake();
            int slot = node.Slot;
            try
            {
                return await RpcClient.Call(peer.Url, method, request);
            }
            catch (RpcException)
            {
                // A new slot cuts the pause short, because that is when peers wake.
                await Task.WhenAny(Task.Delay(pause), node.UntilAfter(slot));
            }
        }
    }
}
