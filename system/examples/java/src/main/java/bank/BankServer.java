package bank;

import common.Channel;
import common.Config;
import common.ControlService;
import common.Node;
import common.Quorum;
import example.peers.Receipt;
import io.grpc.BindableService;
import java.util.List;

/** Assembles a bank server: primary-backup replication under leases from Boney. */
public final class BankServer {
    public static List<BindableService> assemble(Config config, Node node) {
        var peers = Channel.toEach(node, config.peers());
        var succession = new Succession(node, Channel.toEach(node, config.tier("boney")));
        var operations = new Operations(node);
        var log = new Log(node, operations);
        var primary = new Primary(node, new Quorum<>(node, peers, Receipt::getGranted), succession, log, operations);
        node.loop.execute(() -> {
            succession.electFrom(1);
            primary.run();
            peers.forEach(peer -> primary.keepInformed(peer, 0));
        });
        return List.of(
                new ControlService(node, () -> "%s, %d executed, %d waiting"
                        .formatted(succession, log.executed(), operations.waiting.size())),
                new BankService(node, succession, operations),
                new ReplicaService(node, succession, log, operations));
    }
}
