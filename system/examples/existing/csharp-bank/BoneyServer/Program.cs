using BoneyServer;
using Common;

var node = new Node(int.Parse(args[0]));
var acceptor = new Acceptor();
var proposer = new Proposer(node);

node.On(Methods.Prepare, acceptor.Prepare);
node.On(Methods.Accept, acceptor.Accept);
node.On(Methods.Learn, proposer.Learn);
node.On(Methods.CompareAndSwap, proposer.CompareAndSwap);
await node.Serve();
