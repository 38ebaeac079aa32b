import distledger.AdminServiceGrpc;
import distledger.Distledger.Accepted;
import distledger.Distledger.Account;
import distledger.Distledger.Balance;
import distledger.Distledger.Nothing;
import distledger.Distledger.Peer;
import distledger.Distledger.Transfer;
import distledger.UserServiceGrpc;
import io.grpc.Channel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.ServerBuilder;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import peers.NamesGrpc;
import peers.Peers.Entry;
import peers.Peers.Update;
import peers.Peers.Updates;
import peers.ReplicaGrpc;

/** A right solution for transfers that the broker can cover: Main is the name server, and Main PORT LETTER a ledger. */
public class Main {
    static final int NAMES_PORT = 5001;
    static final Map<Integer, Channel> CHANNELS = new ConcurrentHashMap<>();

    final String letter;
    final NamesGrpc.NamesBlockingStub names = NamesGrpc.newBlockingStub(channelTo(NAMES_PORT));
    final List<Update> log = new ArrayList<>();
    final Map<String, Integer> clock = new HashMap<>();
    final Map<String, Integer> balances = new HashMap<>(Map.of("broker", 1000));
    volatile boolean isActive = true;

    Main(String letter) {
        this.letter = letter;
    }

    public static void main(String[] args) throws Exception {
        if (args.length == 0) {
            ServerBuilder.forPort(NAMES_PORT).addService(new Names()).build().start().awaitTermination();
            return;
        }
        int port = Integer.parseInt(args[0]);
        Main ledger = new Main(args[1]);
        ledger.names.register(Entry.newBuilder().setLetter(args[1]).setPort(port).build());
        ServerBuilder.forPort(port).addService(ledger.new User()).addService(ledger.new Admin()).addService(ledger.new Replica())
            .build().start().awaitTermination();
    }

    static Channel channelTo(int port) {
        return CHANNELS.computeIfAbsent(port, p -> ManagedChannelBuilder.forAddress("localhost", p).usePlaintext().build());
    }

    static <T> void reply(StreamObserver<T> observer, Callable<T> work) {
        try {
            observer.onNext(work.call());
            observer.onCompleted();
        } catch (Exception failure) {
            observer.onError(failure);
        }
    }

    void checkActive() throws StatusRuntimeException {
        if (!isActive) {
            throw Status.UNAVAILABLE.asRuntimeException();
        }
    }

    /** Skips an update that it has. Logs are sent whole and in order, so none comes too early. */
    synchronized void apply(Update update) {
        if (update.getCount() > clock.getOrDefault(update.getOrigin(), 0)) {
            clock.put(update.getOrigin(), update.getCount());
            log.add(update);
            balances.merge(update.getFrom(), -update.getAmount(), Integer::sum);
            balances.merge(update.getTo(), update.getAmount(), Integer::sum);
            notifyAll();
        }
    }

    synchronized Accepted accept(String from, String to, int amount) {
        checkActive();
        apply(Update.newBuilder().setOrigin(letter).setCount(clock.getOrDefault(letter, 0) + 1).setFrom(from).setTo(to).setAmount(amount).build());
        return Accepted.newBuilder().putAllValueTS(clock).build();
    }

    synchronized Balance read(Account account) throws InterruptedException {
        checkActive();
        while (account.getPrevTSMap().entrySet().stream().anyMatch(seen -> seen.getValue() > clock.getOrDefault(seen.getKey(), 0))) {
            wait();
        }
        return Balance.newBuilder().setValue(balances.getOrDefault(account.getUserId(), 0)).putAllValueTS(clock).build();
    }

    synchronized Updates updates() {
        return Updates.newBuilder().addAllUpdates(log).build();
    }

    static class Names extends NamesGrpc.NamesImplBase {
        final Map<String, Entry> entries = new ConcurrentHashMap<>();

        @Override
        public void register(Entry entry, StreamObserver<Entry> observer) {
            reply(observer, () -> entries.merge(entry.getLetter(), entry, (old, now) -> now));
        }

        @Override
        public void lookup(Entry entry, StreamObserver<Entry> observer) {
            reply(observer, () -> entries.get(entry.getLetter()));
        }
    }

    class User extends UserServiceGrpc.UserServiceImplBase {
        @Override
        public void createAccount(Account account, StreamObserver<Accepted> observer) {
            reply(observer, () -> accept("broker", account.getUserId(), 0));
        }

        @Override
        public void transferTo(Transfer transfer, StreamObserver<Accepted> observer) {
            reply(observer, () -> accept(transfer.getAccountFrom(), transfer.getAccountTo(), transfer.getAmount()));
        }

        @Override
        public void balance(Account account, StreamObserver<Balance> observer) {
            reply(observer, () -> read(account));
        }
    }

    class Admin extends AdminServiceGrpc.AdminServiceImplBase {
        @Override
        public void activate(Nothing nothing, StreamObserver<Nothing> observer) {
            isActive = true;
            reply(observer, () -> nothing);
        }

        @Override
        public void deactivate(Nothing nothing, StreamObserver<Nothing> observer) {
            isActive = false;
            reply(observer, () -> nothing);
        }

        @Override
        public void gossip(Peer peer, StreamObserver<Nothing> observer) {
            reply(observer, () -> {
                checkActive();
                int port = names.lookup(Entry.newBuilder().setLetter(peer.getQualifier()).build()).getPort();
                ReplicaGrpc.newBlockingStub(channelTo(port)).share(updates());
                return Nothing.getDefaultInstance();
            });
        }
    }

    class Replica extends ReplicaGrpc.ReplicaImplBase {
        @Override
        public void share(Updates shared, StreamObserver<Updates> observer) {
            reply(observer, () -> {
                checkActive();
                shared.getUpdatesList().forEach(Main.this::apply);
                return Updates.getDefaultInstance();
            });
        }
    }
}
