# Optimistic transactions over Paxos. Clients ask all five servers, and take the first reply.
name: dadkvs
proto: dadkvs.proto
script: dadkvs.star
model: script
# Key 0 moves the acceptors.
keys: [1, 2, 3]
roles:
  - {name: server, count: 5, first: 0, port: 8080}
addresses: base-port
# The course's clients never send a request again, so the timeout is longer than an answer may take.
clients: {ask: all, timeout: 2m}
operations:
  add: {function: add}
  read: {function: read, stale: true}
faults: [debug-freeze, crash]
debug:
  freeze: {call: setdebug, request: {mode: 2}}
  unfreeze: {call: setdebug, request: {mode: 3}}
due: {within: 15s}
