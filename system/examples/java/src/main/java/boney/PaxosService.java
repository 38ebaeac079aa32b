package boney;

import common.Gate;
import common.Node;
import example.peers.DecideReply;
import example.peers.DecideRequest;
import example.peers.PaxosGrpc;
import example.peers.PrepareRequest;
import example.peers.Proposal;
import example.peers.Vote;
import io.grpc.stub.StreamObserver;

/** The Paxos service, which the other Boney servers call. */
final class PaxosService extends PaxosGrpc.PaxosImplBase {
    private final Node node;
    private final Acceptor acceptor;
    private final Learner learner;

    PaxosService(Node node, Acceptor acceptor, Learner learner) {
        this.node = node;
        this.acceptor = acceptor;
        this.learner = learner;
    }

    @Override
    public void prepare(PrepareRequest request, StreamObserver<Vote> caller) {
        Gate.unlessFrozen(node, caller, reply -> reply.accept(acceptor.prepare(request)));
    }

    @Override
    public void accept(Proposal proposal, StreamObserver<Vote> caller) {
        Gate.unlessFrozen(node, caller, reply -> reply.accept(acceptor.accept(proposal)));
    }

    @Override
    public void decide(DecideRequest request, StreamObserver<DecideReply> caller) {
        Gate.unlessFrozen(node, caller, reply -> {
            learner.learn(request.getDecisionsList());
            reply.accept(DecideReply.newBuilder().setExecuted(learner.executed()).build());
        });
    }
}
