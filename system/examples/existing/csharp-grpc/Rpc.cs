using System.Buffers.Binary;

namespace MiniGrpc;

/// <summary>A unary method. Its path is /package.Service/Method.</summary>
public record Method<TRequest, TReply>(string Path);

public enum StatusCode { Ok = 0, InvalidArgument = 3, Unimplemented = 12, Internal = 13, Unavailable = 14 }

public class RpcException : Exception
{
    public StatusCode Code { get; }

    public RpcException(StatusCode code, string message) : base(message) => Code = code;
}

/// <summary>A message on a gRPC stream: a compression flag, a length, and the bytes.</summary>
static class Frame
{
    const int HeaderSize = 5;

    public static byte[] Wrap(object message)
    {
        byte[] body = Protobuf.Encode(message), frame = new byte[HeaderSize + body.Length];
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), body.Length);
        body.CopyTo(frame, HeaderSize);
        return frame;
    }

    public static T Unwrap<T>(byte[] frame)
    {
        if (frame.Length < HeaderSize || frame[0] != 0
            || BinaryPrimitives.ReadInt32BigEndian(frame.AsSpan(1)) != frame.Length - HeaderSize)
            throw new RpcException(StatusCode.Internal, "expected one uncompressed message");
        try
        {
            return Protobuf.Decode<T>(frame[HeaderSize..]);
        }
        catch (Exception error) when (error is FormatException or EndOfStreamException)
        {
            throw new RpcException(StatusCode.Internal, error.Message);
        }
    }
}
