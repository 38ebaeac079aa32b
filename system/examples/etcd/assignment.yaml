name: etcd
proto: etcd.proto
model: key-value
promise: linearizable

roles:
  - {name: member, count: 3, prefix: m}
# Members talk HTTP on a second port, and all must know each other by the same addresses.
ports: {peer: tcp}
addresses: shared
lists:
  cluster: {each: "{id}=http://{peer_address}"}

clients: {ask: one, timeout: 1s}
operations:
  put:
    call: KV.Put
    request: {key: "{key}", value: "{value}"}
  get:
    call: KV.Range
    # With serializable: true a member that is cut off gives old values, and the suite fails.
    request: {key: "{key}", serializable: false}
    reply: {value: "kvs[0].value", version: "kvs[0].version"}
  swap:
    call: KV.Txn
    request:
      compare: {key: "{key}", target: VALUE, value: "{old}"}
      success.request_put: {key: "{key}", value: "{new}"}
    reply: {ok: succeeded}
  update:
    call: KV.Txn
    request:
      compare: {key: "{key}", target: VERSION, version: "{version}"}
      success.request_put: {key: "{key}", value: "{value}"}
    reply: {ok: succeeded}
  delete:
    call: KV.DeleteRange
    request: {key: "{key}"}
    reply: {ok: deleted = 1}

faults: [freeze, crash, restart, partition]
due: {within: 10s, of: majority}
