// A server of Boney Bank, in the role that the config gives it: Server ID CONFIG.
using System.Net;
using BoneyBank;
using Microsoft.AspNetCore.Server.Kestrel.Core;

if (args.Length != 2 || Config.Read(args[0], args[1]) is not { } config)
{
    Console.Error.WriteLine("usage: Server ID CONFIG, where CONFIG has a line for the server ID");
    return 2;
}

var rpc = new RpcServer();
if (config.Me.Role == "boney") BoneyServer.Start(config, rpc);
else BankServer.Start(config, rpc);

WebApplicationBuilder builder = WebApplication.CreateBuilder();
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.WebHost.ConfigureKestrel(kestrel =>
{
    // After a freeze, a server may have hundreds of calls waiting on one connection.
    kestrel.Limits.Http2.MaxStreamsPerConnection = 10_000;
    kestrel.Limits.MaxRequestBodySize = 64 << 20;
    // A link may hold a message for any length of time.
    kestrel.Limits.MinRequestBodyDataRate = null;
    kestrel.Limits.MinResponseDataRate = null;
    var url = new Uri(config.Me.Url);
    kestrel.Listen(IPAddress.Parse(url.Host), url.Port, port => port.Protocols = HttpProtocols.Http2);
});

WebApplication app = builder.Build();
app.MapPost("/{service}/{method}", rpc.ProcessRequestAsync);
app.Run();
return 0;
