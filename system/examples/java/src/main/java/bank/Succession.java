package bank;

import boneyard.boneybank.v1.BoneyGrpc;
import boneyard.boneybank.v1.Boneybank.CompareAndSwapRequest;
import common.Channel;
import common.Node;
import example.peers.Lease;
import java.util.List;

/** Who was primary in each slot, as elected through Boney. */
final class Succession {
    private final Node node;
    private final List<Channel> boney;
    private int electedSlots;
    /** 0, which is nobody's id, until the first election. */
    private int latestPrimary;
    /** The first of the consecutive slots that the latest primary has won. */
    private int termStart;

    Succession(Node node, List<Channel> boney) {
        this.node = node;
        this.boney = boney;
    }

    /** Expired slots are elected too: without them nobody could tell an unbroken term from A, B, A. */
    void electFrom(int slot) {
        node.when(() -> node.slot() >= slot, () -> {
            var request = CompareAndSwapRequest.newBuilder().setSlot(slot).setValue(node.leaderIn(slot)).build();
            for (Channel server : boney) {
                server.send(BoneyGrpc.getCompareAndSwapMethod(), request, reply -> {
                    // The first answer is enough: the others say the same.
                    if (electedSlots < slot) {
                        record(slot, reply.getValue());
                        electFrom(slot + 1);
                    }
                });
            }
        });
    }

    private void record(int slot, int primary) {
        if (primary != latestPrimary) {
            latestPrimary = primary;
            termStart = slot;
        }
        electedSlots = slot;
        System.out.println(this);
        node.changed();
    }

    private boolean isUpToDate() {
        return electedSlots == node.slot();
    }

    boolean holdsLease() {
        return isUpToDate() && latestPrimary == node.id;
    }

    Lease ownLease() {
        return Lease.newBuilder().setHolder(node.id).setSlot(node.slot()).build();
    }

    /** Whether somebody else is known to have been primary in the lease's slot or since. */
    boolean isBroken(Lease lease) {
        return electedSlots >= lease.getSlot() && (lease.getHolder() != latestPrimary || lease.getSlot() < termStart);
    }

    /** Whether the holder is known to have been primary from the lease's slot until now. */
    boolean isInForce(Lease lease) {
        return isUpToDate() && lease.getSlot() <= node.slot() && !isBroken(lease);
    }

    @Override
    public String toString() {
        return "slot " + electedSlots + " has primary " + latestPrimary;
    }
}
