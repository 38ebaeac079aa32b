package boney;

import common.Channel;
import common.Config;
import common.ControlService;
import common.Node;
import common.Quorum;
import example.peers.Vote;
import io.grpc.BindableService;
import java.util.List;

/** Assembles a Boney server: compareAndSwap on top of Multi-Paxos. */
public final class BoneyServer {
    public static List<BindableService> assemble(Config config, Node node) {
        var peers = Channel.toEach(node, config.peers());
        var slots = new Slots(node);
        var acceptor = new Acceptor();
        var learner = new Learner(node, slots);
        var proposer = new Proposer(node, new Quorum<>(node, peers, Vote::getGranted), acceptor, learner, slots);
        node.loop.execute(() -> {
            proposer.run();
            peers.forEach(peer -> learner.keepInformed(peer, 0));
        });
        return List.of(
                new ControlService(node, () -> "ballot %d, %d decided, open slots %s"
                        .formatted(acceptor.promisedBallot(), learner.executed(), slots.unordered.keySet())),
                new BoneyService(node, slots),
                new PaxosService(node, acceptor, learner));
    }
}
