def apply_upload(state, args):
    """A new file may have any version. A later one must be the stored version plus 1."""
    ok = "version" not in state or args["version"] == state["version"] + 1
    if ok:
        state["value"] = args["value"]
        state["version"] = args["version"]
    return {"ok": ok}

def draw_upload(state, args):
    """Boneyard has drawn a small number. With 0 the upload is meant to be refused."""
    return {"version": state.get("version", 0) + (1 if args["version"] > 0 else 2)}

def apply_list(state, args):
    return {"value": state.get("value"), "version": state.get("version", 0)}

operation("upload {value} to {key} as version {version}", apply_upload, results = ["ok"], draw = draw_upload)
operation("list {key}", apply_list, results = ["value", "version"], read_only = True)

def upload(client, args):
    request = {"filename": args["key"], "version": args["version"], "blockHashList": [args["value"]]}

    # Some groups refuse a version with an error.
    reply = client.call("UpdateFile", request, expect = ["any: version"])
    return {"ok": reply != None and reply["version"] != -1}

def list_files(client, args):
    file = client.call("GetFileInfoMap")["fileInfoMap"].get(args["key"])
    if not file:
        return {"value": None, "version": 0}
    return {"value": file["blockHashList"], "version": file["version"]}

def tick(servers, leader):
    if leader:
        leader.call("SendHeartbeat", expect = ["any"])

def elect(servers, leader, previous):
    tick(servers, previous)
    leader.call("SetLeader")
    tick(servers, leader)
