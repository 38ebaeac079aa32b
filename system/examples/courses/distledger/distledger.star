# Transfers that conflict may rightly never converge. So all come from the broker, who has enough for any scenario.

def apply_pay(state, args):
    state["balance"] = state.get("balance", 0) + args["amount"]

def apply_read(state, args):
    return {"balance": state.get("balance", 0)}

operation("pay {amount} to {account}", apply_pay)
operation("read {account}", apply_read, results = ["balance"], read_only = True)

# Some groups need a place for each of three servers from the start.
ZERO = {"0": 0, "1": 0, "2": 0}

def call_with_clock(client, method, request):
    clock = dict(client.memory.get("clock", ZERO))
    reply = client.call(method, dict(request, prevTS = clock))
    for server, count in reply["valueTS"].items():
        clock[server] = max(count, clock.get(server, 0))
    client.memory["clock"] = clock
    return reply

def pay(client, args):
    call_with_clock(client, "transferTo", {"accountFrom": "broker", "accountTo": args["account"], "amount": args["amount"]})

def read(client, args):
    return {"balance": call_with_clock(client, "balance", {"userId": args["account"]})["value"]}

def tick(servers):
    ledgers = [server for server in servers if server.role == "server"]
    for server in ledgers:
        for peer in ledgers:
            if peer.id != server.id:
                server.call("gossip", {"qualifier": "ABC"[peer.index]}, expect = ["any"])

def setup(servers):
    for account in ["ana", "rui"]:
        servers[1].call("createAccount", {"userId": account, "prevTS": ZERO})
    tick(servers)
