// A Boney or a bank server: BoneyBank ID CONFIG.
using System.Net;
using Microsoft.AspNetCore.Server.Kestrel.Core;

Dictionary<string, Member> members = File.ReadLines(args[1])
    .Select(line => line.Split(' '))
    .Where(words => words[0] == "P")
    .ToDictionary(words => words[1], words => new Member(words[2], new Uri(words[3])));
Member self = members[args[0]];

WebApplicationBuilder builder = WebApplication.CreateBuilder();
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.WebHost.ConfigureKestrel(kestrel =>
{
    // A server that wakes may have hundreds of calls waiting on one connection.
    kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;
    kestrel.Listen(IPAddress.Parse(self.Url.Host), self.Url.Port, port => port.Protocols = HttpProtocols.Http2);
});
builder.Services.AddGrpc();
builder.Services.AddSingleton<ControlService>().AddSingleton<BoneyService>().AddSingleton<BankService>();

WebApplication app = builder.Build();
app.MapGrpcService<ControlService>();
if (self.Role == "boney")
{
    app.MapGrpcService<BoneyService>();
}
else
{
    app.MapGrpcService<BankService>();
}
app.Run();

record Member(string Role, Uri Url);
