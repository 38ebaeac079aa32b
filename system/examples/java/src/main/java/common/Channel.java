package common;

import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A perfect channel: calls to one peer go out in order, and each is repeated until it succeeds. */
public final class Channel {
    private static final long FIRST_PAUSE_MILLIS = 20;
    private static final long LONGEST_PAUSE_MILLIS = 500;

    private final Node node;
    private final ManagedChannel connection;
    private final Queue<Call<?, ?>> queue = new ArrayDeque<>();

    private Channel(Node node, Config.Member peer) {
        this.node = node;
        connection = Transport.connect(peer.address(), node.loop);
    }

    public static List<Channel> toEach(Node node, List<Config.Member> peers) {
        return peers.stream().map(peer -> new Channel(node, peer)).toList();
    }

    /** Queues a call. Its reply is handed over only while this server is awake. */
    public <Q, R> void send(MethodDescriptor<Q, R> method, Q request, Consumer<R> onReply) {
        queue.add(new Call<>(method, request, onReply));
        if (queue.size() == 1) {
            startNext();
        }
    }

    private void startNext() {
        if (!queue.isEmpty()) {
            node.whenAwake(queue.element()::attempt);
        }
    }

    private final class Call<Q, R> implements StreamObserver<R> {
        private final MethodDescriptor<Q, R> method;
        private final Q request;
        private final Consumer<R> onReply;
        private long pause = FIRST_PAUSE_MILLIS;
        private int attemptedIn;
        private R reply;

        Call(MethodDescriptor<Q, R> method, Q request, Consumer<R> onReply) {
            this.method = method;
            this.request = request;
            this.onReply = onReply;
        }

        void attempt() {
            attemptedIn = node.slot();
            ClientCalls.asyncUnaryCall(connection.newCall(method, CallOptions.DEFAULT), request, this);
        }

        @Override
        public void onNext(R reply) {
            this.reply = reply;
        }

        @Override
        public void onCompleted() {
            queue.remove();
            node.whenAwake(() -> onReply.accept(reply));
            startNext();
        }

        @Override
        public void onError(Throwable error) {
            // gRPC's back-off grows to two minutes, far beyond the time allowed for an answer.
            connection.resetConnectBackoff();
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(pause);
            node.after(pause, node::changed);
            // A new slot cuts the pause short, because that is when peers wake.
            node.when(() -> System.nanoTime() - end >= 0 || node.slot() > attemptedIn, this::attempt);
            pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        }
    }
}
