namespace BoneyBank;

/// <summary>Serves methods that a frozen server must not answer.</summary>
class Gate(RpcServer rpc, Node node)
{
    public void On<TRequest, TReply>(Method<TRequest, TReply> method, Func<TRequest, Task<TReply>> handler) =>
        rpc.On(method, async request =>
        {
            RefuseIfFrozen();
            TReply reply = await handler(request);
            // The server may have frozen while the call waited.
            RefuseIfFrozen();
            return reply;
        });

    public void On<TRequest, TReply>(Method<TRequest, TReply> method, Func<TRequest, TReply> handler) =>
        On(method, request => Task.FromResult(handler(request)));

    void RefuseIfFrozen()
    {
        if (node.Frozen) throw new RpcException(StatusCode.Unavailable, "frozen");
    }
}
