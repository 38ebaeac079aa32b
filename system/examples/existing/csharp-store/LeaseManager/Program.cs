using LeaseManager;
using MiniGrpc;
using Shared;

var settings = new Settings(args);
var server = new RpcServer();
var epochs = new Epochs(settings, new Paxos(settings.Name, settings.LeaseManagers, server));

server.On(Methods.RequestLease, epochs.Request);
server.On(Methods.AwaitEpoch, epochs.Await);
server.On(Methods.Status, epochs.PrintStatus);

await server.Listen(settings.Url);
EventLoop.Spawn(epochs.Run);
await settings.RunUntilCrash();
