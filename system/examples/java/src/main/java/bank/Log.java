package bank;

import common.Node;
import example.peers.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A replica's numbered commands: a committed run without gaps, and tentative ones beyond it. */
final class Log {
    private final Node node;
    private final Operations operations;
    private final List<Entry> committed = new ArrayList<>();
    private final SortedMap<Long, Entry> tentative = new TreeMap<>();

    Log(Node node, Operations operations) {
        this.node = node;
        this.operations = operations;
    }

    /** Adds the entry. Of two under one number, the one from the later slot stays. */
    static void keepLatest(Map<Long, Entry> bySeq, Entry entry) {
        bySeq.merge(entry.getSeq(), entry, (held, added) -> held.getSlot() > added.getSlot() ? held : added);
    }

    long executed() {
        return committed.size();
    }

    void addTentative(List<Entry> entries) {
        for (Entry entry : entries) {
            if (entry.getSeq() > executed()) {
                keepLatest(tentative, entry);
            }
        }
    }

    void commit(List<Entry> entries) {
        // Primaries continue from the count that this replica reported, so there are repeats but no gaps.
        for (Entry entry : entries) {
            if (entry.getSeq() == executed() + 1) {
                committed.add(entry);
                tentative.remove(entry.getSeq());
                operations.execute(entry.getSeq(), entry.getCommand());
            }
        }
        node.changed();
    }

    Stream<Entry> committedAfter(long seq) {
        return committed.subList((int) Math.min(seq, executed()), committed.size()).stream();
    }

    List<Entry> everythingAfter(long seq) {
        return Stream.concat(committedAfter(seq), tentative.tailMap(seq + 1).values().stream()).toList();
    }
}
