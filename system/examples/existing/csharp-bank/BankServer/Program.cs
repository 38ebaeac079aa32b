using BankServer;
using Common;
using MiniGrpc;

var node = new Node(int.Parse(args[0]));
var elections = new Elections(node);
var ledger = new Ledger();
var backup = new Backup(elections);
var teller = new Teller(ledger, elections);

node.On(Methods.Deposit, teller.Deposit);
node.On(Methods.Withdrawal, teller.Withdrawal);
node.On(Methods.ReadBalance, teller.ReadBalance);
node.On(Methods.Tentative, backup.Tentative);
node.On(Methods.ListPending, backup.ListPending);
node.On(Methods.Commit, ledger.Commit);

EventLoop.Spawn(elections.Run);
EventLoop.Spawn(new Primary(node, elections, ledger).Run);
await node.Serve();
