# A tuple space on three replicas behind one front end. Nothing fails. Groups edit the .proto.
name: tuplespaces
proto: tuplespaces.proto
script: tuplespaces.star
model: multiset
roles:
  - {name: replica, count: 3, prefix: r}
  - {name: frontend, count: 1, prefix: f, never_fails: true}
start: in-order
lists:
  replicas: {each: "{address}", role: replica, join: " "}
clients: {role: frontend, timeout: 30s}
operations:
  put: {function: put}
  # The front end may answer a take before every replica has removed the tuple.
  read: {function: read, stale: true}
  take: {function: take}
faults: []
due: {within: 30s, of: all}
