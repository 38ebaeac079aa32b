import bank.BankServer;
import boney.BoneyServer;
import common.Config;
import common.Node;
import common.Transport;
import java.nio.file.Path;

/** A server of Boney Bank: Main ID CONFIG. */
public class Main {
    public static void main(String[] args) throws Exception {
        // An exit is easier to diagnose than a stall.
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> {
            error.printStackTrace();
            System.exit(1);
        });
        if (args.length != 2) {
            System.err.println("usage: java -jar server-1.jar ID CONFIG");
            System.exit(2);
        }
        Config config = Config.read(Integer.parseInt(args[0]), Path.of(args[1]));
        Node node = new Node(config);
        var services = config.me().role().equals("boney")
                ? BoneyServer.assemble(config, node)
                : BankServer.assemble(config, node);
        Transport.serve(config.me().address(), node.loop, services);
    }
}
