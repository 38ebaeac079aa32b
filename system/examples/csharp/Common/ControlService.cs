namespace BoneyBank;

/// <summary>The Control service, through which Boneyard begins slots. It answers even while the server is frozen.</summary>
static class ControlService
{
    public static void Serve(RpcServer rpc, Node node, Func<string> summarize)
    {
        rpc.On(Contract.Status, _ => new StatusReply(summarize()));
        rpc.On(Contract.BeginSlot, request =>
        {
            node.BeginSlot(request.Slot, request.Frozen, request.Suspected.Select(int.Parse));
            return new Empty();
        });
    }
}
