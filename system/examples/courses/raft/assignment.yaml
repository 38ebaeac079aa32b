# A Raft whose reads are local. Each group writes its own .proto, and Boneyard finds these two calls in it.
name: raft
proto: raft.proto
model: key-value
roles:
  - {name: node, count: 3, first: 0}
lists:
  nodes: {each: "{id} {host} {port}", join: "\n"}
config: "{nodes}"
config_file: config.conf
operations:
  put:
    call: SetVal
    request: {key: "{key}", value: "{value}"}
    # A follower may report a failure after the leader has got the write.
    errors: {unknown: [not success, any]}
    # This lets a leader answer before the others have the write. Leave it out to demand the commit first.
    stale: true
  get:
    call: GetVal
    request: {key: "{key}"}
    reply: {value: value if success}
    stale: true
faults: [freeze, crash, partition]
due: {within: 20s, of: majority}
