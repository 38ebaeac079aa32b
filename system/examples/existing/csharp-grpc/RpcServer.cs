using System.Net;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace MiniGrpc;

/// <summary>Serves unary methods on the event loop. Kestrel runs without a host, which starts faster.</summary>
public class RpcServer : IHttpApplication<HttpContext>
{
    readonly Dictionary<string, Func<byte[], Task<byte[]>>> handlers = new();
    KestrelServer? kestrel;

    public void On<TRequest, TReply>(Method<TRequest, TReply> method, Func<TRequest, Task<TReply>> handler) =>
        handlers[method.Path] = async frame => Frame.Wrap((await handler(Frame.Unwrap<TRequest>(frame)))!);

    public void On<TRequest, TReply>(Method<TRequest, TReply> method, Func<TRequest, TReply> handler) =>
        On(method, request => Task.FromResult(handler(request)));

    public Task Listen(string url)
    {
        var address = new Uri(url);
        var options = new KestrelServerOptions();
        options.Limits.MinRequestBodyDataRate = null;
        options.Limits.MinResponseDataRate = null;
        // Calls to a frozen server stay open, and must not hold up later ones.
        options.Limits.Http2.MaxStreamsPerConnection = 10_000;
        Action<ListenOptions> http2 = listener => listener.Protocols = HttpProtocols.Http2;
        if (IPAddress.TryParse(address.Host, out var ip)) options.Listen(ip, address.Port, http2);
        else if (address.IsLoopback) options.ListenLocalhost(address.Port, http2);
        else options.ListenAnyIP(address.Port, http2);

        var logs = NullLoggerFactory.Instance;
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), logs);
        kestrel = new KestrelServer(Options.Create(options), sockets, logs);
        // Task.Run keeps Kestrel's own work off the event loop.
        return Task.Run(() => kestrel.StartAsync(this, CancellationToken.None));
    }

    public HttpContext CreateContext(IFeatureCollection features) => new DefaultHttpContext(features);

    public void DisposeContext(HttpContext context, Exception? exception) { }

    public async Task ProcessRequestAsync(HttpContext context)
    {
        context.Response.ContentType = "application/grpc";
        try
        {
            if (!handlers.TryGetValue(context.Request.Path.Value ?? "", out var handler))
                throw new RpcException(StatusCode.Unimplemented, "no such method");
            var request = new MemoryStream();
            await context.Request.Body.CopyToAsync(request);
            byte[] reply = await EventLoop.Run(() => handler(request.ToArray()));
            await context.Response.Body.WriteAsync(reply);
            context.Response.AppendTrailer("grpc-status", "0");
        }
        catch (RpcException error)
        {
            context.Response.Headers["grpc-status"] = ((int)error.Code).ToString();
            context.Response.Headers["grpc-message"] = Uri.EscapeDataString(error.Message);
        }
    }
}
