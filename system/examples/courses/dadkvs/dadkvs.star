def apply_add(state, args):
    state["sum"] = state.get("sum", 0) + args["amount"]
    return {"sum": state["sum"]}

def apply_read(state, args):
    return {"sum": state.get("sum", 0)}

operation("add {amount} to {key}", apply_add, results = ["sum"])
operation("read {key}", apply_read, results = ["sum"], read_only = True)

def next_id(client):
    client.memory["count"] = client.memory.get("count", 0) + 1
    return 100 * client.memory["count"] + client.id

def fetch(client, key):
    return client.call("read", {"reqid": next_id(client), "key": key})

def read(client, args):
    return {"sum": fetch(client, args["key"])["value"]}

# No scenario writes this key, so only the written key can abort a transaction.
UNUSED = 9

def add(client, args):
    """A transaction of three calls. It is tried again until it commits."""
    key = args["key"]
    while True:
        first = fetch(client, key)
        second = fetch(client, UNUSED)
        total = first["value"] + args["amount"]
        reply = client.call("committx", {
            "reqid": next_id(client), "writekey": key, "writeval": total,
            "key1": key, "version1": first["timestamp"], "key2": UNUSED, "version2": second["timestamp"],
        })
        if reply["ack"]:
            return {"sum": total}

def quorum(connected, servers):
    """The first three servers are the acceptors."""
    return len([id for id in servers[:3] if id in connected]) >= 2

def elect(servers, leader, previous):
    if previous:
        previous.call("setleader", {"isleader": False})
    leader.call("setleader", {"isleader": True})
