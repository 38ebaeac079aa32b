package bank;

import common.Gate;
import common.Node;
import example.peers.Lease;
import example.peers.ListPendingRequest;
import example.peers.Order;
import example.peers.Receipt;
import example.peers.ReplicaGrpc;
import io.grpc.stub.StreamObserver;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The Replica service: what a backup does with a primary's messages. */
final class ReplicaService extends ReplicaGrpc.ReplicaImplBase {
    private final Node node;
    private final Succession succession;
    private final Log log;
    private final Operations operations;

    ReplicaService(Node node, Succession succession, Log log, Operations operations) {
        this.node = node;
        this.succession = succession;
        this.log = log;
        this.operations = operations;
    }

    @Override
    public void tentative(Order order, StreamObserver<Receipt> caller) {
        BooleanSupplier clientsHaveAsked =
                () -> order.getEntriesList().stream().allMatch(entry -> operations.isKnown(entry.getCommand()));
        admit(order.getLease(), clientsHaveAsked, caller, receipt -> log.addTentative(order.getEntriesList()));
    }

    @Override
    public void commit(Order order, StreamObserver<Receipt> caller) {
        admit(order.getLease(), () -> true, caller, receipt -> log.commit(order.getEntriesList()));
    }

    @Override
    public void listPendingRequests(ListPendingRequest request, StreamObserver<Receipt> caller) {
        admit(request.getLease(), () -> true, caller,
                receipt -> receipt.addAllPending(log.everythingAfter(request.getLastKnown())));
    }

    /** Holds a message until its sender is known to be deposed, or to be primary still. */
    private void admit(
            Lease lease, BooleanSupplier ready, StreamObserver<Receipt> caller, Consumer<Receipt.Builder> ifGranted) {
        BooleanSupplier settled =
                () -> succession.isBroken(lease) || (succession.isInForce(lease) && ready.getAsBoolean());
        Gate.unlessFrozen(node, caller, reply -> node.when(settled, () -> {
            var receipt = Receipt.newBuilder().setGranted(!succession.isBroken(lease));
            if (receipt.getGranted()) {
                ifGranted.accept(receipt);
            }
            reply.accept(receipt.setExecuted(log.executed()).build());
        }));
    }
}
