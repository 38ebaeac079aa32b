# A Raft of file metadata that has no timers. The course's tests choose the leader, and send its heartbeats.
name: surfstore
proto: surfstore.proto
script: surfstore.star
model: script
roles:
  - {name: server, count: 3, first: 0}
lists:
  quoted: {each: '"{address}"', join: ", "}
config: '{"RaftAddrs": [{quoted}], "BlockAddrs": ["localhost:8080"]}'
clients: {ask: leader}
operations:
  upload: {function: upload}
  list: {function: list_files}
errors:
  try_elsewhere: ["any: not the leader", "any: crashed"]
# SetLeader takes no vote, so a leader may change only while every log is up to date.
faults: [debug-freeze]
debug:
  freeze: {call: Crash}
  unfreeze: {call: Restore}
