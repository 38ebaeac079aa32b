# A ledger with vector clocks. Its servers find each other through a name server, and gossip only when they are told to.
name: distledger
proto: distledger.proto
script: distledger.star
model: script
promise: read-your-writes
keys: [ana, rui]
roles:
  - {name: names, count: 1, prefix: n, port: 5001, never_fails: true}
  - {name: server, count: 2}
start: in-order
clients: {role: server}
operations:
  pay: {function: pay}
  read:
    function: read
    # A server may refuse a read for which it is too far behind.
    errors: {unknown: [any]}
errors:
  try_elsewhere: [UNAVAILABLE]
faults: [debug-freeze]
debug:
  freeze: {call: deactivate}
  unfreeze: {call: activate}
due: {within: 20s, of: all}
