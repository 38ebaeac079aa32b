package common;

import io.grpc.MethodDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Asks the whole group, and waits for a majority. */
public final class Quorum<R> {
    private final Node node;
    private final List<Channel> peers;
    private final Predicate<R> grants;

    public Quorum(Node node, List<Channel> peers, Predicate<R> grants) {
        this.node = node;
        this.peers = peers;
        this.grants = grants;
    }

    /** Hands over the replies so far, once a majority has granted the request or {@code giveUp} says so. */
    public <Q> void ask(
            MethodDescriptor<Q, R> method, Q request, R ownReply, Predicate<List<R>> giveUp, Consumer<List<R>> then) {
        List<R> replies = new ArrayList<>(List.of(ownReply));
        for (Channel peer : peers) {
            peer.send(method, request, reply -> {
                replies.add(reply);
                node.changed();
            });
        }
        node.when(() -> granted(replies) || giveUp.test(replies), () -> then.accept(List.copyOf(replies)));
    }

    public boolean granted(List<R> replies) {
        return replies.stream().filter(grants).count() > node.group.size() / 2;
    }
}
