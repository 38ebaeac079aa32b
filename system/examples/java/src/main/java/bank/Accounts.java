package bank;

import example.peers.Command;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The bank's state machine. */
final class Accounts {
    /** Only a withdrawal has {@code withdrawn}; otherwise it is null. */
    record Outcome(long seq, BigDecimal balance, BigDecimal withdrawn) {
    }

    private static final Pattern AMOUNT = Pattern.compile("[0-9]+(\\.[0-9]+)?");

    private final Map<String, BigDecimal> balances = new HashMap<>();

    static boolean isAmount(String text) {
        return AMOUNT.matcher(text).matches();
    }

    Outcome apply(long seq, Command command) {
        BigDecimal balance = balances.getOrDefault(command.getAccount(), BigDecimal.ZERO);
        BigDecimal withdrawn = null;
        if (command.getKind() == Command.Kind.DEPOSIT) {
            balance = balance.add(new BigDecimal(command.getAmount()));
        } else if (command.getKind() == Command.Kind.WITHDRAW) {
            BigDecimal amount = new BigDecimal(command.getAmount());
            withdrawn = amount.compareTo(balance) <= 0 ? amount : BigDecimal.ZERO;
            balance = balance.subtract(withdrawn);
        }
        balances.put(command.getAccount(), balance);
        return new Outcome(seq, balance, withdrawn);
    }
}
