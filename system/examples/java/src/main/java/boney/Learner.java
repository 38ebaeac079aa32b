package boney;

import common.Channel;
import common.Node;
import example.peers.DecideRequest;
import example.peers.PaxosGrpc;
import example.peers.Proposal;
import java.util.ArrayList;
import java.util.List;

/** Paxos's learner: executes decisions in order, and passes them on while this server leads. */
final class Learner {
    private static final int DECISIONS_PER_MESSAGE = 256;

    private final Node node;
    private final Slots slots;
    private final List<Proposal> decisions = new ArrayList<>();

    Learner(Node node, Slots slots) {
        this.node = node;
        this.slots = slots;
    }

    int executed() {
        return decisions.size();
    }

    void learn(List<Proposal> decided) {
        // Senders continue from the count that this learner reported, so there are repeats but no gaps.
        for (Proposal decision : decided) {
            if (decision.getInstance() == executed() + 1) {
                decisions.add(decision);
                decision.getBatchList().forEach(slots::execute);
            }
        }
        node.changed();
    }

    /** Sends whatever the peer lacks, which includes what it missed from earlier leaders. */
    void keepInformed(Channel peer, int known) {
        node.when(() -> node.leads() && executed() > known, () -> {
            var missing = decisions.subList(known, Math.min(known + DECISIONS_PER_MESSAGE, executed()));
            var request = DecideRequest.newBuilder().addAllDecisions(missing).build();
            peer.send(PaxosGrpc.getDecideMethod(), request, reply -> keepInformed(peer, (int) reply.getExecuted()));
        });
    }
}
