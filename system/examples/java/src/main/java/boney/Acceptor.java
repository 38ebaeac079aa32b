package boney;

import example.peers.PrepareRequest;
import example.peers.Proposal;
import example.peers.Vote;
import java.util.SortedMap;
import java.util.TreeMap;

/** Paxos's acceptor. One promise covers all instances, so that a stable leader prepares only once. */
final class Acceptor {
    private final SortedMap<Long, Proposal> accepted = new TreeMap<>();
    private long promisedBallot;

    long promisedBallot() {
        return promisedBallot;
    }

    Vote prepare(PrepareRequest request) {
        Vote.Builder vote = vote(request.getBallot());
        if (vote.getGranted()) {
            vote.addAllAccepted(accepted.tailMap(request.getFirstInstance()).values());
        }
        return vote.build();
    }

    Vote accept(Proposal proposal) {
        Vote.Builder vote = vote(proposal.getBallot());
        if (vote.getGranted()) {
            accepted.put(proposal.getInstance(), proposal);
        }
        return vote.build();
    }

    private Vote.Builder vote(long ballot) {
        promisedBallot = Math.max(promisedBallot, ballot);
        return Vote.newBuilder().setGranted(ballot == promisedBallot).setPromisedBallot(promisedBallot);
    }
}
