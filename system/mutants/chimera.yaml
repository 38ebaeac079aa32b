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
- name: one-acceptor-state
  bug: All positions share one vote.
  caught_by: "Every node serves the one account"
  edits:
    - file: chimera/internal/node/acceptor.go
      old: "\told := c.acceptors[m.Position]\n"
      new: "\told := c.acceptors[m.Position]\n\tif old == nil {\n\t\told = c.acceptors[m.Position-1]\n\t}\n"
- name: loser-gives-up
  bug: A node answers its client with the result of whichever value won.
  caught_by: "Every node serves the one account"
  edits:
    - {file: chimera/internal/node/log.go, old: " && same(command, c.queue[0].command)", new: ""}
- name: learns-above-gap
  bug: A node that is behind takes only the newest entry that it is taught.
  caught_by: "A log of 70 entries outlasts two restarts, and is taught to a node that has none"
  edits:
    - file: chimera/internal/node/node.go
      old: "c.learn(m.Position+int64(i), value, out)"
      new: "if i < len(m.Values)-1 {\n\t\t\t\tvalue = &nodepb.Value{}\n\t\t\t}\n\t\t\tc.learn(m.Position+int64(i), value, out)"
- name: overdraws
  bug: A withdrawal that the balance does not cover takes what is there.
  caught_by: "A withdrawal that the balance does not cover is refused"
  edits:
    - {file: chimera/internal/node/log.go, old: "amount = decimal.Zero", new: "amount = c.balance"}
- name: never-tries-again
  bug: A proposer that is refused never tries again.
  caught_by: "Duelling proposers among 5 nodes all get through"
  edits:
    - {file: chimera/internal/node/node.go, old: "\tc.backingOff = false\n", new: ""}
- name: gives-up-without-majority
  bug: A proposer drops its operations when a majority is down.
  caught_by: "2 of 3 nodes go down and return"
  edits:
    - file: chimera/internal/node/node.go
      old: "\t\tc.attempt.down[peer] = true\n"
      new: "\t\tif c.attempt.down[peer] = true; len(c.attempt.down) >= c.group.Majority() {\n\t\t\tc.attempt, c.queue = nil, nil\n\t\t}\n"
- name: ids-start-again
  bug: Operations are numbered from 1 again after a restart.
  caught_by: "A restarted node does not take its old operation for a new one"
  edits:
    - {file: chimera/internal/node/node.go, old: "Token: c.random.Uint64()", new: "Token: uint64(call)"}
- name: log-sorted-as-text
  bug: The log is read back in the order of its positions as text.
  caught_by: "A log of 70 entries outlasts two restarts, and is taught to a node that has none"
  edits:
    - {file: chimera/internal/node/node.go, old: "%s/%016d", new: "%s/%d"}
- name: unstored-promise-announced
  bug: Promises do not go to disk, and every decision is announced to all.
  caught_by: "A promise outlasts a restart, while no decision can be announced"
  edits:
    - file: chimera/internal/node/acceptor.go
      old: "\tc.remember(m.Position, state, out)\n\treturn &nodepb.Promise"
      new: "\tc.acceptors[m.Position] = state\n\treturn &nodepb.Promise"
    - file: chimera/internal/node/proposer.go
      old: "\t\tc.learn(m.Position, a.value, out)"
      new: "\t\tc.group.SendToPeers(&nodepb.Chosen{Position: m.Position, Values: []*nodepb.Value{a.value}}, out)\n\t\tc.learn(m.Position, a.value, out)"
- name: ballot-used-twice
  bug: A proposer keeps its own promise and vote in memory until the value is chosen, so it uses a ballot again after a restart.
  caught_by: "A ballot that node 2 has voted for is not used again after a restart"
  edits:
    - file: chimera/internal/node/acceptor.go
      old: "\tout.Store(key(\"acceptor\", position), state)"
      new: "\tif size := uint64(len(c.group.Members)); c.group.Members[state.Promised%size] != c.group.Self {\n\t\tout.Store(key(\"acceptor\", position), state)\n\t}"
- name: merged-twice
  bug: A merge does not leave out the deposits that several nodes report.
  caught_by: "Two promises report one deposit, which is merged once"
  edits:
    - file: chimera/internal/node/proposer.go
      old: "if !slices.ContainsFunc(merged.Commands, func(other *nodepb.Command) bool { return same(other, command) }) {"
      new: "{"
- name: merges-withdrawals
  bug: A withdrawal is merged with the deposits that its node hears of.
  caught_by: "A deposit and a withdrawal are not merged"
  edits:
    - {file: chimera/internal/node/proposer.go, old: "case !onlyDeposits(own) || ", new: "case "}
- name: votes-by-ballot
  bug: Votes are counted by their ballot, and not by their value.
  caught_by: "Votes for one value count together, whatever their ballots"
  edits:
    - file: chimera/internal/node/proposer.go
      old: "\tfor _, state := range a.promises {\n\t\tif proto.Equal(state.Value, value) {"
      new: "\tvar top uint64\n\tfor _, state := range a.promises {\n\t\ttop = max(top, state.Accepted)\n\t}\n\tfor _, state := range a.promises {\n\t\tif proto.Equal(state.Value, value) && state.Accepted == top {"
- name: merge-never-waits
  bug: A proposer with its majority does not wait for the proof.
  caught_by: "A merge saves a round"
  edits:
    - {file: chimera/internal/node/proposer.go, old: "mergeSlots = 2", new: "mergeSlots = 0"}
- name: waits-for-the-down
  bug: A proposer waits for the proof for ever, even from a node that is down.
  caught_by: "A deposit that may have been chosen is not merged"
  edits:
    - {file: chimera/internal/node/proposer.go, old: "if c.slot < a.quorumIn+mergeSlots && slices", new: "if slices"}
    - {file: chimera/internal/node/proposer.go, old: " && !a.down[member]", new: ""}
- name: slow-is-down
  bug: A node that is silent for 3 seconds counts as down.
  caught_by: "A slow node is not down, so a merge waits for it"
  edits:
    - file: chimera/internal/node/node.go
      old: "Wake(_ machine.TimerID, out *machine.Outbox) {"
      new: "Wake(timer machine.TimerID, out *machine.Outbox) {\n\tif timer == 1 {\n\t\tfor _, member := range c.group.Members {\n\t\t\tc.PeerDown(member, out)\n\t\t}\n\t\treturn\n\t}"
    - file: chimera/internal/node/proposer.go
      old: "\t\t}\n\t\tc.ask(out)\n\tcase a.value"
      new: "\t\t}\n\t\tout.After(3*time.Second, 1)\n\t\tc.ask(out)\n\tcase a.value"
- name: adopts-first-vote
  bug: A proposer adopts the first vote that it finds, not the one with the highest ballot.
  caught_by: "The vote with the higher ballot wins when node 2 proposes after a restart"
  edits:
    - file: chimera/internal/node/proposer.go
      old: "a.promises[member].GetAccepted() > highest.GetAccepted()"
      new: "a.promises[member].GetAccepted() > 0 && highest == nil"
- name: merges-own-twice
  bug: A proposer adds its own deposit to a merge, although an earlier ballot of its own has brought it in.
  caught_by: the search
  edits:
    - {file: chimera/internal/node/proposer.go, old: "\tadd(own)\n", new: "\tmerged.Commands = append(merged.Commands, own.Commands...)\n"}
    - file: chimera/internal/node/proposer.go
      old: " || slices.ContainsFunc(highest.Value.Commands, func(other *nodepb.Command) bool { return same(other, own.Commands[0]) }):"
      new: ":"
