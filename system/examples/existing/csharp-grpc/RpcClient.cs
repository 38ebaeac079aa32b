using System.Net;

namespace MiniGrpc;

/// <summary>Unary calls over HTTP/2 in clear text, with no deadline. Every failure is an RpcException.</summary>
public static class RpcClient
{
    static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false, EnableMultipleHttp2Connections = true })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    public static async Task<TReply> Call<TRequest, TReply>(string url, Method<TRequest, TReply> method, TRequest request)
    {
        using var message = new HttpRequestMessage(HttpMethod.Post, url.TrimEnd('/') + method.Path)
        {
            Version = HttpVersion.Version20,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = new ByteArrayContent(Frame.Wrap(request!)),
        };
        message.Headers.Add("te", "trailers");
        message.Content.Headers.Add("content-type", "application/grpc");
        try
        {
            using var response = await Http.SendAsync(message).ConfigureAwait(false);
            var status = Enum.Parse<StatusCode>(Trailer(response, "grpc-status") ?? nameof(StatusCode.Internal));
            if (status != StatusCode.Ok)
                throw new RpcException(status, Uri.UnescapeDataString(Trailer(response, "grpc-message") ?? ""));
            return Frame.Unwrap<TReply>(await response.Content.ReadAsByteArrayAsync().ConfigureAwait(false));
        }
        catch (Exception error) when (error is not RpcException)
        {
            // A peer that dies in mid-call shows up as any of several HTTP, socket and I/O exceptions.
            throw new RpcException(StatusCode.Unavailable, error.Message);
        }
    }

    // A reply with no body carries its trailers among the headers.
    static string? Trailer(HttpResponseMessage response, string name) =>
        response.TrailingHeaders.TryGetValues(name, out var values) || response.Headers.TryGetValues(name, out values)
            ? values.First()
            : null;
}
