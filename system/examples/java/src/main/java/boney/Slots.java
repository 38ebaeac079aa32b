package boney;

import common.Node;
import example.peers.Swap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Boney's state machine: the value of each slot, and the swaps that wait for one. */
final class Slots {
    /** One swap for each open slot is enough: any other would only read the winner's value. */
    final Map<Integer, Swap> unordered = new LinkedHashMap<>();

    private final Node node;
    private final Map<Integer, CompletableFuture<Integer>> values = new HashMap<>();

    Slots(Node node) {
        this.node = node;
    }

    CompletableFuture<Integer> compareAndSwap(int slot, int proposed) {
        var value = valueOf(slot);
        if (!value.isDone()) {
            unordered.putIfAbsent(slot, Swap.newBuilder().setSlot(slot).setValue(proposed).build());
            node.changed();
        }
        return value;
    }

    void execute(Swap swap) {
        unordered.remove(swap.getSlot());
        if (valueOf(swap.getSlot()).complete(swap.getValue())) {
            System.out.println("slot " + swap.getSlot() + " has value " + swap.getValue());
        }
    }

    private CompletableFuture<Integer> valueOf(int slot) {
        return values.computeIfAbsent(slot, absent -> new CompletableFuture<>());
    }
}
