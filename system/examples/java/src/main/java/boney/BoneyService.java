package boney;

import boneyard.boneybank.v1.BoneyGrpc;
import boneyard.boneybank.v1.Boneybank.CompareAndSwapReply;
import boneyard.boneybank.v1.Boneybank.CompareAndSwapRequest;
import common.Gate;
import common.Node;
import io.grpc.stub.StreamObserver;

/** The Boney service, which bank servers call. */
final class BoneyService extends BoneyGrpc.BoneyImplBase {
    private final Node node;
    private final Slots slots;

    BoneyService(Node node, Slots slots) {
        this.node = node;
        this.slots = slots;
    }

    @Override
    public void compareAndSwap(CompareAndSwapRequest request, StreamObserver<CompareAndSwapReply> caller) {
        Gate.unlessFrozen(node, caller, reply -> slots.compareAndSwap(request.getSlot(), request.getValue())
                .thenApply(value -> CompareAndSwapReply.newBuilder().setSlot(request.getSlot()).setValue(value).build())
                .thenAccept(reply));
    }
}
