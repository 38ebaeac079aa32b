using MiniGrpc;
using Shared;
using TransactionManager;

var settings = new Settings(args);
var server = new RpcServer();
var paxos = new Paxos(settings.Name, settings.TransactionManagers, server);
var replica = new Replica(paxos);
var leasing = new LeaseClient(settings);
var executor = new Executor(paxos, replica, leasing);
var fencer = new Fencer(settings, paxos, replica);

leasing.Granted += request =>
{
    Lease lease = replica.Add(request);
    if (request.Owner == settings.Name) executor.Adopt(lease);
    else EventLoop.Spawn(() => fencer.Watch(lease));
};
server.On(Methods.Submit, executor.Submit);
server.On(Methods.Status, replica.PrintStatus);

await server.Listen(settings.Url);
leasing.FollowEpochs();
await settings.RunUntilCrash();
