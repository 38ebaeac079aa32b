package boney;

import common.Node;
import common.Quorum;
import example.peers.PaxosGrpc;
import example.peers.PrepareRequest;
import example.peers.Proposal;
import example.peers.Vote;
import io.grpc.MethodDescriptor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** Paxos's proposer: runs one instance after another while this server leads. */
final class Proposer {
    private static final long FIRST_BACKOFF_MILLIS = 20;
    private static final long LONGEST_BACKOFF_MILLIS = 1000;

    private final Node node;
    private final Quorum<Vote> quorum;
    private final Acceptor acceptor;
    private final Learner learner;
    private final Slots slots;
    private long highestBallotSeen;
    private long backoff = FIRST_BACKOFF_MILLIS;

    Proposer(Node node, Quorum<Vote> quorum, Acceptor acceptor, Learner learner, Slots slots) {
        this.node = node;
        this.quorum = quorum;
        this.acceptor = acceptor;
        this.learner = learner;
        this.slots = slots;
    }

    void run() {
        node.when(this::hasWork, () -> prepare(nextBallot()));
    }

    private boolean hasWork() {
        return node.leads() && !slots.unordered.isEmpty();
    }

    /** Ballots are unique, because each server keeps to its own remainder by the group's size. */
    private long nextBallot() {
        int size = node.group.size();
        long highest = Math.max(highestBallotSeen, acceptor.promisedBallot());
        return (highest / size + 1) * size + node.group.indexOf(node.id);
    }

    private void prepare(long ballot) {
        var request = PrepareRequest.newBuilder().setBallot(ballot).setFirstInstance(learner.executed() + 1).build();
        poll(PaxosGrpc.getPrepareMethod(), request, acceptor.prepare(request), promises -> {
            System.out.println("leading with ballot " + ballot);
            Map<Long, Proposal> inherited = new HashMap<>();
            for (Vote promise : promises) {
                for (Proposal reported : promise.getAcceptedList()) {
                    inherited.merge(reported.getInstance(), reported, (a, b) -> a.getBallot() > b.getBallot() ? a : b);
                }
            }
            lead(ballot, inherited);
        });
    }

    private void lead(long ballot, Map<Long, Proposal> inherited) {
        node.when(this::hasWork, () -> {
            long instance = learner.executed() + 1;
            Proposal earlier = inherited.remove(instance);
            var batch = earlier == null ? slots.unordered.values() : earlier.getBatchList();
            var proposal = Proposal.newBuilder().setInstance(instance).setBallot(ballot).addAllBatch(batch).build();
            poll(PaxosGrpc.getAcceptMethod(), proposal, acceptor.accept(proposal), votes -> {
                learner.learn(List.of(proposal));
                backoff = FIRST_BACKOFF_MILLIS;
                lead(ballot, inherited);
            });
        });
    }

    /** Goes on with a majority's votes, or starts over at the first refusal: the missing voters may be frozen. */
    private <Q> void poll(MethodDescriptor<Q, Vote> method, Q request, Vote ownVote, Consumer<List<Vote>> then) {
        quorum.ask(method, request, ownVote, cast -> !cast.stream().allMatch(Vote::getGranted), votes -> {
            for (Vote vote : votes) {
                highestBallotSeen = Math.max(highestBallotSeen, vote.getPromisedBallot());
            }
            if (quorum.granted(votes)) {
                then.accept(votes);
            } else {
                // Random and growing, so that one of two duelling leaders gets time to finish.
                node.after(ThreadLocalRandom.current().nextLong(backoff), this::run);
                backoff = Math.min(2 * backoff, LONGEST_BACKOFF_MILLIS);
            }
        });
    }
}
