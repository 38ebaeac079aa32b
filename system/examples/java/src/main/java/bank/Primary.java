package bank;

import common.Channel;
import common.Node;
import common.Quorum;
import example.peers.Command;
import example.peers.Entry;
import example.peers.Lease;
import example.peers.ListPendingRequest;
import example.peers.Order;
import example.peers.Receipt;
import example.peers.ReplicaGrpc;
import io.grpc.MethodDescriptor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** What a bank server does while it is primary: clean up, order commands and spread the commits. */
final class Primary {
    private static final int COMMITS_PER_MESSAGE = 256;
    private static final Command NO_OP = Command.newBuilder().setKind(Command.Kind.NO_OP).build();

    private final Node node;
    private final Quorum<Receipt> quorum;
    private final Succession succession;
    private final Log log;
    private final Operations operations;

    Primary(Node node, Quorum<Receipt> quorum, Succession succession, Log log, Operations operations) {
        this.node = node;
        this.quorum = quorum;
        this.succession = succession;
        this.log = log;
        this.operations = operations;
    }

    /** A term begins with a cleanup, and lasts until another server has been primary. */
    void run() {
        node.when(succession::holdsLease, () -> cleanUp(succession.ownLease()));
    }

    /** Sends whatever commits the backup lacks, which includes those of deposed primaries. */
    void keepInformed(Channel backup, long known) {
        node.when(() -> succession.holdsLease() && log.executed() > known, () -> {
            Lease lease = succession.ownLease();
            var missing = log.committedAfter(known).limit(COMMITS_PER_MESSAGE).toList();
            var order = Order.newBuilder().setLease(lease).addAllEntries(missing).build();
            // After a refusal there is no point in trying again under the same lease.
            backup.send(ReplicaGrpc.getCommitMethod(), order, receipt -> node.when(
                    () -> receipt.getGranted() || node.slot() > lease.getSlot(),
                    () -> keepInformed(backup, receipt.getExecuted())));
        });
    }

    private void cleanUp(Lease term) {
        long lastKnown = log.executed();
        var request = ListPendingRequest.newBuilder().setLease(term).setLastKnown(lastKnown).build();
        var own = Receipt.newBuilder().setGranted(true).addAllPending(log.everythingAfter(lastKnown)).build();
        askMajority(term, ReplicaGrpc.getListPendingRequestsMethod(), request, own, receipts -> {
            List<Command> commands = recover(receipts, lastKnown);
            System.out.println("cleanup found " + commands.size() + " commands after number " + lastKnown);
            if (commands.isEmpty()) {
                serve(term);
            } else {
                whenInForce(term, () -> true, () -> order(term, lastKnown + 1, commands));
            }
        });
    }

    /** Returns the latest command under each reported number, with no-ops in the gaps. */
    private static List<Command> recover(List<Receipt> receipts, long lastKnown) {
        Map<Long, Entry> latest = new HashMap<>();
        for (Receipt receipt : receipts) {
            receipt.getPendingList().forEach(entry -> Log.keepLatest(latest, entry));
        }
        long highest = latest.keySet().stream().reduce(lastKnown, Math::max);
        List<Command> commands = new ArrayList<>();
        for (long seq = lastKnown + 1; seq <= highest; seq++) {
            commands.add(latest.containsKey(seq) ? latest.get(seq).getCommand() : NO_OP);
        }
        return commands;
    }

    private void serve(Lease term) {
        var waiting = operations.waiting;
        whenInForce(term, () -> !waiting.isEmpty(), () -> order(term, log.executed() + 1, waiting.values()));
    }

    private void order(Lease term, long firstSeq, Collection<Command> commands) {
        Lease lease = succession.ownLease();
        List<Entry> entries = new ArrayList<>();
        long seq = firstSeq;
        for (Command command : commands) {
            entries.add(Entry.newBuilder().setSeq(seq++).setSlot(lease.getSlot()).setCommand(command).build());
        }
        log.addTentative(entries);
        var order = Order.newBuilder().setLease(lease).addAllEntries(entries).build();
        var own = Receipt.newBuilder().setGranted(true).build();
        askMajority(term, ReplicaGrpc.getTentativeMethod(), order, own, receipts -> {
            log.commit(entries);
            serve(term);
        });
    }

    private void whenInForce(Lease term, BooleanSupplier ready, Runnable then) {
        node.when(
                () -> succession.isBroken(term) || (succession.isInForce(term) && ready.getAsBoolean()),
                () -> unlessDeposed(term, then));
    }

    private <Q> void askMajority(
            Lease term, MethodDescriptor<Q, Receipt> method, Q request, Receipt own, Consumer<List<Receipt>> then) {
        // A refusal needs no handling: this server's own elections will tell it the same.
        quorum.ask(method, request, own,
                receipts -> succession.isBroken(term),
                receipts -> unlessDeposed(term, () -> then.accept(receipts)));
    }

    private void unlessDeposed(Lease term, Runnable then) {
        if (succession.isBroken(term)) {
            System.out.println("deposed after number " + log.executed());
            run();
        } else {
            then.run();
        }
    }
}
