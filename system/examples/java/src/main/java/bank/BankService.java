package bank;

import bank.Accounts.Outcome;
import boneyard.boneybank.v1.BankGrpc;
import boneyard.boneybank.v1.Boneybank.BankReply;
import boneyard.boneybank.v1.Boneybank.BankRequest;
import common.Gate;
import common.Node;
import example.peers.Command;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;

/** The Bank service, which clients call. */
final class BankService extends BankGrpc.BankImplBase {
    private final Node node;
    private final Succession succession;
    private final Operations operations;

    BankService(Node node, Succession succession, Operations operations) {
        this.node = node;
        this.succession = succession;
        this.operations = operations;
    }

    @Override
    public void deposit(BankRequest request, StreamObserver<BankReply> caller) {
        answer(Command.Kind.DEPOSIT, request, caller);
    }

    @Override
    public void withdraw(BankRequest request, StreamObserver<BankReply> caller) {
        answer(Command.Kind.WITHDRAW, request, caller);
    }

    @Override
    public void readBalance(BankRequest request, StreamObserver<BankReply> caller) {
        answer(Command.Kind.READ, request, caller);
    }

    private void answer(Command.Kind kind, BankRequest request, StreamObserver<BankReply> caller) {
        Gate.unlessFrozen(node, caller, reply -> {
            // Once ordered, a command that cannot be executed would stop every replica.
            if (kind != Command.Kind.READ && !Accounts.isAmount(request.getAmount())) {
                String problem = "'" + request.getAmount() + "' is not an amount";
                caller.onError(Status.INVALID_ARGUMENT.withDescription(problem).asException());
                return;
            }
            Command command = Command.newBuilder()
                    .setKind(kind)
                    .setClient(request.getClient())
                    .setNumber(request.getNumber())
                    .setAccount(request.getAccount())
                    .setAmount(request.getAmount())
                    .build();
            operations.submit(command).thenApply(this::replyFor).thenAccept(reply);
        });
    }

    private BankReply replyFor(Outcome outcome) {
        return BankReply.newBuilder()
                .setValue(outcome.withdrawn() == null ? "" : outcome.withdrawn().toPlainString())
                .setBalance(outcome.balance().toPlainString())
                .setPrimary(succession.holdsLease())
                .setSeq(outcome.seq())
                .build();
    }
}
