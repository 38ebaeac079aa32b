namespace BoneyBank;

/// <summary>Assembles a bank server: primary-backup replication under leases from Boney.</summary>
static class BankServer
{
    public static void Start(Config config, RpcServer rpc)
    {
        var node = new Node(config);
        List<Channel> boney = [.. config.Tier("boney").Select(member => new Channel(node, member))];
        List<Channel> peers = [.. config.Peers.Select(member => new Channel(node, member))];
        var succession = new Succession(node, boney);
        var operations = new Operations();
        var log = new Log(operations);
        var primary = new Primary(node, new Quorum(node, peers), succession, log, operations);
        var backup = new Backup(succession, log, operations);
        var teller = new Teller(succession, operations);

        ControlService.Serve(rpc, node, () =>
            $"slot {succession.ElectedSlots} has primary {succession.LatestPrimary}, "
            + $"{log.Executed} executed, {operations.WaitingCount} waiting");
        var gate = new Gate(rpc, node);
        gate.On(Contract.Deposit, request => teller.Answer(Kind.Deposit, request));
        gate.On(Contract.Withdraw, request => teller.Answer(Kind.Withdraw, request));
        gate.On(Contract.ReadBalance, request => teller.Answer(Kind.Read, request));
        gate.On(Replica.Tentative, backup.Tentative);
        gate.On(Replica.Commit, backup.Commit);
        gate.On(Replica.ListPendingRequests, backup.ListPendingRequests);

        EventLoop.Spawn(succession.ElectEverySlot);
        EventLoop.Spawn(primary.Run);
        foreach (Channel peer in peers) EventLoop.Spawn(() => primary.KeepInformed(peer));
    }
}
