namespace BoneyBank;

/// <summary>Assembles a Boney server: compareAndSwap on top of Multi-Paxos.</summary>
static class BoneyServer
{
    public static void Start(Config config, RpcServer rpc)
    {
        var node = new Node(config);
        List<Channel> peers = [.. config.Peers.Select(member => new Channel(node, member))];
        var slots = new Slots();
        var acceptor = new Acceptor();
        var learner = new Learner(node, slots);
        var proposer = new Proposer(node, new Quorum(node, peers), acceptor, learner, slots);

        ControlService.Serve(rpc, node, () =>
            $"ballot {acceptor.PromisedBallot}, {learner.Executed} decided, {slots.Unordered.Count} slots open");
        var gate = new Gate(rpc, node);
        gate.On(Contract.CompareAndSwap, slots.CompareAndSwap);
        gate.On(Paxos.Prepare, acceptor.Prepare);
        gate.On(Paxos.Accept, acceptor.Accept);
        gate.On(Paxos.Decide, request =>
        {
            learner.Learn(request.Decisions);
            return new DecideReply(learner.Executed);
        });

        EventLoop.Spawn(proposer.Run);
        foreach (Channel peer in peers) EventLoop.Spawn(() => learner.KeepInformed(peer));
    }
}
