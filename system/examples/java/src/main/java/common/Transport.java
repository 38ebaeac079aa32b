package common;

import io.grpc.BindableService;
import io.grpc.ManagedChannel;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.Executor;

/** gRPC's settings, for both ends of a connection. */
public final class Transport {
    private static final int MESSAGE_LIMIT = 64 << 20;

    static ManagedChannel connect(URI address, Executor loop) {
        return NettyChannelBuilder.forAddress(address.getHost(), address.getPort())
                .usePlaintext()
                .executor(loop)
                .maxInboundMessageSize(MESSAGE_LIMIT)
                // gRPC's own retries would go on while the server is frozen.
                .disableRetry()
                .build();
    }

    public static void serve(URI address, Executor loop, List<BindableService> services)
            throws IOException, InterruptedException {
        var server = NettyServerBuilder.forAddress(new InetSocketAddress(address.getHost(), address.getPort()))
                .executor(loop)
                .maxInboundMessageSize(MESSAGE_LIMIT);
        services.forEach(server::addService);
        server.build().start().awaitTermination();
    }
}
