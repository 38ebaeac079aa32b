package common;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A server's view of the present slot, and the means to wait for a change. */
public final class Node {
    private record Waiter(BooleanSupplier condition, Runnable action) {
    }

    /** Runs every handler and callback, so state needs no locks. Nothing may block on it. */
    public final Executor loop = Executors.newSingleThreadExecutor();
    public final int id;
    public final List<Integer> group;

    private final Map<Integer, Integer> leaders = new HashMap<>();
    private List<Waiter> waiters = new ArrayList<>();
    private boolean checkQueued;
    private int slot;
    private boolean frozen;

    public Node(Config config) {
        id = config.me().id();
        group = config.tier(config.me().role()).stream().map(Config.Member::id).sorted().toList();
    }

    void beginSlot(int slot, boolean frozen, List<Integer> suspected) {
        this.slot = slot;
        this.frozen = frozen;
        leaders.put(slot, group.stream().filter(member -> !suspected.contains(member)).findFirst().orElseThrow());
        changed();
    }

    public int slot() {
        return slot;
    }

    public boolean isFrozen() {
        return frozen;
    }

    public int leaderIn(int slot) {
        return leaders.get(slot);
    }

    public boolean leads() {
        return slot > 0 && leaderIn(slot) == id;
    }

    /** Runs the action once the condition holds and the server is awake. This is what stops a frozen server's work. */
    public void when(BooleanSupplier condition, Runnable action) {
        waiters.add(new Waiter(condition, action));
        changed();
    }

    public void whenAwake(Runnable action) {
        when(() -> true, action);
    }

    public void after(long millis, Runnable action) {
        CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, loop).execute(action);
    }

    /** Must follow every change to state that a condition of {@link #when} reads. */
    public void changed() {
        // A task of its own: gRPC cancels calls that were started within a handler when that handler's call ends.
        if (!checkQueued) {
            checkQueued = true;
            loop.execute(this::checkWaiters);
        }
    }

    private void checkWaiters() {
        checkQueued = false;
        List<Waiter> earlier = waiters;
        waiters = new ArrayList<>();
        for (Waiter waiter : earlier) {
            if (!frozen && waiter.condition().getAsBoolean()) {
                waiter.action().run();
            } else {
                waiters.add(waiter);
            }
        }
    }
}
