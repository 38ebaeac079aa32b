using MiniGrpc;

namespace Shared;

public record Peer(string Name, string Url)
{
    /// <summary>Reads NAME=URL,NAME=URL as the launcher passes it.</summary>
    public static List<Peer> ParseList(string list) =>
        list.Split(',').Select(item => item.Split('=', 2)).Select(pair => new Peer(pair[0], pair[1])).ToList();

    /// <summary>Null if the peer has crashed or is not listening yet.</summary>
    public async Task<TReply?> TryCall<TRequest, TReply>(Method<TRequest, TReply> method, TRequest request) where TReply : class
    {
        try
        {
            return await RpcClient.Call(Url, method, request);
        }
        catch (RpcException)
        {
            return null;
        }
    }
}
