package bank;

import bank.Accounts.Outcome;
import common.Node;
import example.peers.Command;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The clients' operations: which ones wait, and what came of the others. */
final class Operations {
    record Name(String client, long number) {
        Name(Command command) {
            this(command.getClient(), command.getNumber());
        }
    }

    final Map<Name, Command> waiting = new LinkedHashMap<>();

    private final Node node;
    private final Accounts accounts = new Accounts();
    private final Map<Name, CompletableFuture<Outcome>> outcomes = new HashMap<>();

    Operations(Node node) {
        this.node = node;
    }

    CompletableFuture<Outcome> submit(Command command) {
        var outcome = outcomeOf(command);
        if (!outcome.isDone()) {
            waiting.put(new Name(command), command);
            node.changed();
        }
        return outcome;
    }

    boolean isKnown(Command command) {
        return command.getKind() == Command.Kind.NO_OP || outcomes.containsKey(new Name(command));
    }

    void execute(long seq, Command command) {
        if (command.getKind() == Command.Kind.NO_OP) {
            return;
        }
        waiting.remove(new Name(command));
        var outcome = outcomeOf(command);
        // Two primaries may have numbered the same command. Only its first number counts.
        if (!outcome.isDone()) {
            outcome.complete(accounts.apply(seq, command));
        }
    }

    private CompletableFuture<Outcome> outcomeOf(Command command) {
        return outcomes.computeIfAbsent(new Name(command), absent -> new CompletableFuture<>());
    }
}
