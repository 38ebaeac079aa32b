using MiniGrpc;

namespace Common;

/// <summary>A process's perfect channels. While it is frozen, they hold every message in both directions.</summary>
public class Node
{
    const int RetryMilliseconds = 250;

    readonly RpcServer server = new();

    public Config Config { get; } = new();
    public Member Self { get; }

    public Node(int id) => Self = Config.Members.Single(member => member.Id == id);

    public void On<TRequest, TReply>(Method<TRequest, TReply> method, Func<TRequest, Task<TReply>> handler) =>
        server.On<TRequest, TReply>(method, async request =>
        {
            await WhileFrozen();
            TReply reply = await handler(request);
            await WhileFrozen();
            return reply;
        });

    public void On<TRequest, TReply>(Method<TRequest, TReply> method, Func<TRequest, TReply> handler) =>
        On(method, request => Task.FromResult(handler(request)));

    public async Task Serve()
    {
        await server.Listen(Self.Detail);
        Console.WriteLine($"{Self.Role} {Self.Id} listening on {Self.Detail}");
        await Task.Delay(Timeout.Infinite);
    }

    /// <summary>Sends until there is an answer, so every handler must bear duplicates.</summary>
    public async Task<TReply> Call<TRequest, TReply>(Member peer, Method<TRequest, TReply> method, TRequest request)
    {
        while (true)
        {
            await WhileFrozen();
            try
            {
                TReply reply = await RpcClient.Call(peer.Detail, method, request);
                await WhileFrozen();
                return reply;
            }
            catch (RpcException error) when (error.Code == StatusCode.Unavailable)
            {
                await Task.Delay(RetryMilliseconds);
            }
        }
    }

    public void TellOthers<TRequest>(Method<TRequest, Empty> method, TRequest request)
    {
        foreach (Member peer in Config.Group(Self.Role).Where(peer => peer != Self))
            EventLoop.Spawn(() => Call(peer, method, request));
    }

    /// <summary>The replies of a majority of this node's group, or null at the first refusal: the rest may be frozen.</summary>
    public async Task<List<TReply>?> AskMajority<TRequest, TReply>(
        Method<TRequest, TReply> method, TRequest request, Func<TReply, bool> granted)
    {
        var calls = Config.Group(Self.Role).Select(peer => Call(peer, method, request)).ToList();
        int majority = calls.Count / 2 + 1;
        var replies = new List<TReply>();
        while (replies.Count < majority)
        {
            Task<TReply> call = await Task.WhenAny(calls);
            calls.Remove(call);
            if (!granted(await call)) return null;
            replies.Add(await call);
        }
        return replies;
    }

    async Task WhileFrozen()
    {
        for (int slot = Config.CurrentSlot; Config.IsFrozen(Self.Id, slot); slot = Config.CurrentSlot)
            await Config.WaitForSlot(slot + 1);
    }
}
