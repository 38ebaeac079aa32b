package common;

import boneyard.control.v1.ControlGrpc;
import boneyard.control.v1.ControlOuterClass.BeginSlotReply;
import boneyard.control.v1.ControlOuterClass.BeginSlotRequest;
import boneyard.control.v1.ControlOuterClass.StatusReply;
import boneyard.control.v1.ControlOuterClass.StatusRequest;
import io.grpc.stub.StreamObserver;
import java.util.function.Supplier;

/** The Control service, through which Boneyard begins slots. */
public final class ControlService extends ControlGrpc.ControlImplBase {
    private final Node node;
    private final Supplier<String> summary;

    public ControlService(Node node, Supplier<String> summary) {
        this.node = node;
        this.summary = summary;
    }

    @Override
    public void beginSlot(BeginSlotRequest request, StreamObserver<BeginSlotReply> caller) {
        var suspected = request.getSuspectedList().stream().map(Integer::valueOf).toList();
        node.beginSlot(request.getSlot(), request.getFrozen(), suspected);
        caller.onNext(BeginSlotReply.getDefaultInstance());
        caller.onCompleted();
    }

    @Override
    public void status(StatusRequest request, StreamObserver<StatusReply> caller) {
        caller.onNext(StatusReply.newBuilder().setSummary(summary.get()).build());
        caller.onCompleted();
    }
}
