- name: forgetful-acceptor
  bug: An acceptor forgets its promises and votes on a restart; only the log is read back.
  caught_by: "An acceptor remembers its vote when the proposer is gone"
  edits:
    - {file: chimera/internal/node/node.go, old: "\t\tc.acceptors[position] = m\n", new: "\t\t_ = position\n"}
- name: unstored-promise
  bug: Votes go to disk, but promises do not.
  caught_by: "An acceptor remembers its promise over a restart"
  edits:
    - {file: chimera/internal/node/acceptor.go, old: "c.remember(m.Position, state, out)", new: "c.acceptors[m.Position] = state"}
- name: unsafe-merge
  bug: Deposits are merged if no value has a majority among the promises received, whatever the silent hold.
  caught_by: "A deposit that may have been chosen is not merged"
  edits:
    - {file: chimera/internal/node/proposer.go, old: "possible := len(c.group.Members) - len(a.promises)", new: "possible := 0"}
- name: never-merges
  bug: Deposits are never merged.
  caught_by: "A merge saves a round"
  edits:
    - {file: chimera/internal/node/proposer.go, old: "case !onlyDeposits(own) ||", new: "case true ||"}
- name: local-balance
  bug: A balance is read from the node's own log.
  caught_by: "A node that has fallen behind does not read from its own log"
  edits:
    - {file: chimera/internal/node/node.go, old: "\tc.queue = append(c.queue,", new: "\tif command.Kind == nodepb.Command_BALANCE {\n\t\tout.Reply(call, &chimerapb.Result{Balance: c.balance.String(), Position: c.next()})\n\t\treturn\n\t}\n\tc.queue = append(c.queue,"}
- name: broken-promise
  bug: An acceptor votes for a ballot below its promise.
  caught_by: "An acceptor remembers its promise over a restart"
  edits:
    - {file: chimera/internal/node/acceptor.go, old: "proto.Message {\n\tif objection := c.objection(m.Position, m.Ballot); objection != nil {\n\t\treturn objection\n\t}\n\tc.remember", new: "proto.Message {\n\tif objection := c.objection(m.Position, 1<<62); objection != nil {\n\t\treturn objection\n\t}\n\tc.remember"}
- name: half-is-majority
  bug: Half of an even number of nodes counts as a majority.
  caught_by: "2 of 4 nodes go down and return"
  edits:
    - {file: internal/machine/machine.go, old: "return len(g.Members)/2 + 1", new: "return (len(g.Members) + 1) / 2"}
- name: equal-means-mine
  bug: A node takes a chosen operation of the same kind and amount for its own.
  caught_by: "Equal deposits are different operations"
  edits:
    - {file: chimera/internal/node/log.go, old: "a.Node == b.Node && a.Token == b.Token", new: "a.Kind == b.Kind && a.Amount == b.Amount"}
