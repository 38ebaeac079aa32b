using System.Globalization;
using Common;
using MiniGrpc;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var node = new Node(int.Parse(args[0]));
string scriptName = node.Self.Detail == "" ? "client_script.txt" : node.Self.Detail;
string[] script = File.ReadAllLines(Path.Combine(Config.SolutionFolder, scriptName));
int sequenceNumber = 0;

await node.Config.WaitForSlot(1);
do
{
    foreach (string line in script) await Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
} while (sequenceNumber > 0 && node.Config.CurrentSlot < node.Config.FinalSlot);

// The amount comes last, after an account name that some scripts give.
Task Run(string[] words) => words.FirstOrDefault() switch
{
    "D" => Ask(Methods.Deposit, new DepositRequest(NextId(), float.Parse(words[^1])),
        reply => $"({Role(reply.Primary)}) deposit {reply.Status}"),
    "W" => Ask(Methods.Withdrawal, new WithdrawalRequest(NextId(), float.Parse(words[^1])),
        reply => $"({Role(reply.Primary)}) withdrew {reply.Withdrawn}, balance {reply.Balance}"),
    "R" => Ask(Methods.ReadBalance, new BalanceRequest(NextId()),
        reply => $"({Role(reply.Primary)}) balance {reply.Balance}"),
    "S" => Task.Delay(int.Parse(words[1])),
    _ => Task.CompletedTask,
};

RequestId NextId() => new(node.Self.Id, ++sequenceNumber);

string Role(bool primary) => primary ? "primary" : "backup";

// Goes on at the first reply, and prints the others when they come.
async Task Ask<TRequest, TReply>(Method<TRequest, TReply> method, TRequest request, Func<TReply, string> describe)
{
    int number = sequenceNumber;
    await await Task.WhenAny(node.Config.Group("bank").Select(async bank =>
        Console.WriteLine($"#{number} bank {bank.Id} {describe(await node.Call(bank, method, request))}")));
}
