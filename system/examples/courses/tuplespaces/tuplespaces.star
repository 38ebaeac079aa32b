NO_DELAYS = {"delays": "0 0 0"}

def put(client, args):
    client.call("put", {"newTuple": "<%s>" % args["value"], "clientId": client.id}, metadata = NO_DELAYS)

def find(client, method, args):
    tuple = client.call(method, {"searchPattern": "<%s>" % args["pattern"], "clientId": client.id}, metadata = NO_DELAYS)["result"]
    if not tuple.startswith("<") or not tuple.endswith(">"):
        client.wrong("%r is not a tuple" % tuple)
    return {"value": tuple[1:-1]}

def read(client, args):
    return find(client, "read", args)

def take(client, args):
    return find(client, "take", args)
