package common;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.function.Consumer;

/** Keeps a frozen server from answering. */
public final class Gate {
    /** Runs a handler, which replies now or later. The reply is checked too, as the server may freeze meanwhile. */
    public static <R> void unlessFrozen(Node node, StreamObserver<R> caller, Consumer<Consumer<R>> handler) {
        if (refuse(node, caller)) {
            return;
        }
        handler.accept(reply -> {
            if (!refuse(node, caller)) {
                caller.onNext(reply);
                caller.onCompleted();
            }
        });
    }

    private static boolean refuse(Node node, StreamObserver<?> caller) {
        if (node.isFrozen()) {
            caller.onError(Status.UNAVAILABLE.withDescription("frozen").asException());
        }
        return node.isFrozen();
    }
}
