using System.Text.RegularExpressions;
using MiniGrpc;
using Shared;

// After the common arguments come this client's index and its script.
var settings = new Settings(args);
int managerIndex = int.Parse(args[5]);
var script = File.ReadLines(args[6]).Select(line => line.Trim()).Where(line => line != "" && line[0] != '#').ToList();

await settings.WaitForSlot(1);
while (script.Count > 0)
{
    foreach (string line in script)
    {
        if (line[0] == 'T') await Submit(ParseTransaction(line));
        else if (line[0] == 'W') await Task.Delay(int.Parse(line[1..]));
        else await Task.WhenAll(settings.TransactionManagers.Concat(settings.LeaseManagers)
            .Select(server => server.TryCall(Methods.Status, new Empty())));
    }
}

TransactionRequest ParseTransaction(string line)
{
    int endOfReads = Regex.Match(line, @"\((""[^""]*""|[^)])*\)") is { Success: true } group ? group.Index + group.Length : 0;
    var reads = Regex.Matches(line[..endOfReads], @"""([^""]*)""");
    var writes = Regex.Matches(line[endOfReads..], @"""([^""]*)""\s*,\s*(-?\d+)");
    return new TransactionRequest(
        settings.Name,
        reads.Select(read => read.Groups[1].Value).ToList(),
        writes.Select(write => write.Groups[1].Value).ToList(),
        writes.Select(write => int.Parse(write.Groups[2].Value)).ToList());
}

async Task Submit(TransactionRequest request)
{
    Peer manager = settings.TransactionManagers[managerIndex % settings.TransactionManagers.Count];
    TransactionReply? reply = await manager.TryCall(Methods.Submit, request);
    if (reply == null)
    {
        // It may have committed, so sending it again could run it twice.
        Console.WriteLine($"No answer from {manager.Name}, moving to the next manager");
        managerIndex++;
        await Task.Delay(200);
        return;
    }
    Console.WriteLine($"Committed at {manager.Name}");
    foreach (DadInt result in reply.Results) Console.WriteLine($"  {result.Key} -> {result.Value?.Value.ToString() ?? "null"}");
}
