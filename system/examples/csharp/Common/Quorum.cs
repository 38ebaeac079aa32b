namespace BoneyBank;

interface IVerdict
{
    bool Granted { get; }
}

/// <summary>Asks the whole group, and waits for a majority.</summary>
class Quorum(Node node, List<Channel> peers)
{
    /// <summary>Returns the replies so far, once a majority has granted the request or giveUp says so.</summary>
    public async Task<List<TReply>> Ask<TRequest, TReply>(
        Method<TRequest, TReply> method, TRequest request, TReply own, Func<List<TReply>, bool> giveUp)
        where TReply : IVerdict
    {
        List<Task<TReply>> calls = peers.ConvertAll(peer => peer.Send(method, request));
        List<TReply> Replies() => [own, .. calls.Where(call => call.IsCompleted).Select(call => call.Result)];

        await node.Until(() => Granted(Replies()) || giveUp(Replies()));
        return Replies();
    }

    public bool Granted<TReply>(List<TReply> replies) where TReply : IVerdict =>
        replies.Count(reply => reply.Granted) > node.Group.Count / 2;
}
