- name: tm-shrinking-quorum
  bug: The transaction managers' majority is that of those who are not given up on.
  caught_by: "1 of 3 transaction managers commits nothing, not even a read under its own lease"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: ">= c.group.Majority()", new: "> (len(c.group.Members)-len(c.silent))/2"}
- name: lm-shrinking-quorum
  bug: The lease managers' majority is that of those who are not suspected.
  caught_by: "1 of 3 lease managers grants nothing"
  edits:
    - {file: internal/machine/machine.go, old: "return len(g.Members)/2 + 1\n}", new: "return (len(g.Members)-Suspects)/2 + 1\n}\n\nvar Suspects int"}
    - {file: dadtkv/internal/lm/lm.go, old: "\tc.detector.BeginSlot(", new: "\tmachine.Suspects = len(suspected)\n\tc.detector.BeginSlot("}
- name: exception-as-ack
  bug: A manager that refuses the connection counts as having acknowledged.
  caught_by: "1 of 3 transaction managers commits nothing, not even a read under its own lease"
  edits:
    - file: dadtkv/internal/tm/tm.go
      old: "\tc.detector.PeerDown(peer)\n"
      new: "\tc.detector.PeerDown(peer)\n\tc.down = append(c.down, peer)\n"
    - {file: dadtkv/internal/tm/tm.go, old: "\tsilent []string\n", new: "\tsilent, down []string\n"}
    - {file: dadtkv/internal/tm/holder.go, old: "\tif l.round.acks[from] = true;", new: "\tfor _, id := range c.down {\n\t\tl.round.acks[id] = true\n\t}\n\tif l.round.acks[from] = true;"}
- name: ignored-write-acked
  bug: A write under a fenced lease is ignored, but acknowledged.
  caught_by: "A fence holds from the moment that it is promised"
  edits:
    - {file: dadtkv/internal/tm/replica.go, old: "&tmpb.Refused{Lease: l.number}", new: "&tmpb.Prepared{Lease: l.number, Count: int64(len(l.prepared) + 1)}"}
- name: aborted-writes-visible
  bug: A replica applies writes in the first phase, and so keeps those that abort.
  caught_by: "The write of a suspect whose lease was taken leaves no trace, or comes after"
  edits:
    - {file: dadtkv/internal/tm/replica.go, old: "\tif l.fenced {\n", new: "\tif c.write(entry); l.fenced {\n"}
- name: arrival-order
  bug: Replicated writes are applied as they arrive, not in the order of their leases.
  caught_by: "Writes are applied in the order of their leases, not of their arrival"
  edits:
    - {file: dadtkv/internal/tm/replica.go, old: "\t\tl.committed, l.ended,", new: "\t\tc.write(m.Entry)\n\t\tl.applied++\n\t\tl.committed, l.ended,"}
- name: late-epochs-dropped
  bug: An epoch is taken in at once, and any earlier one that comes after it is dropped.
  caught_by: "Epochs that come late and out of order are all taken in, in their order"
  edits:
    - {file: dadtkv/internal/tm/leases.go, old: "\t\tc.early[epoch.Number] = epoch\n", new: "\t\tc.early[epoch.Number], c.epoch = epoch, epoch.Number-1\n"}
- name: epochs-taken-twice
  bug: An epoch that comes again is taken in again.
  caught_by: "A lease serves any number of transactions"
  edits:
    - {file: dadtkv/internal/tm/leases.go, old: "\t\tc.early[epoch.Number] = epoch\n\t}", new: "\t\tc.early[epoch.Number] = epoch\n\t} else {\n\t\tfor _, again := range epoch.Leases {\n\t\t\tc.grant(again)\n\t\t}\n\t}"}
- name: freed-without-fence
  bug: A suspect's lease is freed when its ping times out, without fencing it.
  caught_by: "A lease is taken only after a majority has fenced its holder"
  edits:
    - {file: dadtkv/internal/tm/tm.go, old: "c.isWanted(l) {\n\t\t\tc.force(l, out)", new: "c.isWanted(l) {\n\t\t\tl.ended = true"}
- name: open-transaction-dropped
  bug: Closing a lease keeps only the transactions whose second phase had arrived.
  caught_by: "A transaction that was answered survives although its confirmation never went out"
  edits:
    - {file: dadtkv/internal/tm/closing.go, old: "c.onFenced(c.group.Self, l, l.prepared)", new: "c.onFenced(c.group.Self, l, l.committed)"}
    - {file: dadtkv/internal/tm/closing.go, old: "Entries: l.prepared}", new: "Entries: l.committed}"}
- name: reads-without-majority
  bug: A transaction that only reads is answered under its lease alone.
  caught_by: "A suspect that is cut off neither commits nor answers a stale read"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "\t\tc.spread(l, t,", new: "\t\tif len(t.Writes) == 0 {\n\t\t\tout.Reply(t.call, t.reply)\n\t\t\tc.touched = append(c.touched, l)\n\t\t\treturn\n\t\t}\n\t\tc.spread(l, t,"}
- name: answers-early
  bug: A transaction is answered before anyone else has its writes.
  caught_by: "A write is answered only once a majority has it"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "\t\tc.spread(l, t,", new: "\t\tout.Reply(t.call, t.reply)\n\t\tc.spread(l, nil,"}
- name: keeps-residual-leases
  bug: A lease is released only after a transaction, so one that lies unused is kept.
  caught_by: "A residual lease is released to the manager that wants it"
  edits:
    - {file: dadtkv/internal/tm/leases.go, old: "\t\t\tc.touched = append(c.touched, queue[len(queue)-1])\n", new: ""}
- name: no-forced-release
  bug: A crashed manager's leases are never freed.
  caught_by: "A crashed manager's lease is freed, and its writes are kept"
  edits:
    - {file: dadtkv/internal/tm/tm.go, old: "if slices.Contains(c.silent, l.manager) &&", new: "if false &&"}
- name: no-reuse
  bug: Every transaction asks for a new lease.
  caught_by: "A lease serves any number of transactions"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "\tif len(queue) == 0 {", new: "\tif len(queue) >= 0 {"}
- name: no-read-leases
  bug: Leases are taken only on the keys that are written, if there are any.
  caught_by: "What one manager commits, the others read"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "\tfor _, w := range request.Writes {", new: "\tif len(request.Writes) > 0 {\n\t\tkeys = nil\n\t}\n\tfor _, w := range request.Writes {"}
- name: writes-before-reads
  bug: A transaction reads its own writes.
  caught_by: "A transaction reads first and then writes, and a key starts absent"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "\t\tfor _, key := range t.Reads {", new: "\t\tc.write(&tmpb.Entry{Writes: t.Writes})\n\t\tfor _, key := range t.Reads {"}
- name: absent-is-zero
  bug: A key that was never written reads as 0.
  caught_by: "A transaction reads first and then writes, and a key starts absent"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "; set {", new: "; set || true {"}
- name: undecided-epochs
  bug: The leader sends its proposal to the transaction managers before it is decided.
  caught_by: "A leader that is cut off from the others sends no epoch"
  edits:
    - file: internal/paxos/proposer.go
      old: "\tr.broadcast(p.inFlight, out)\n"
      new: "\tr.broadcast(p.inFlight, out)\n\tif eager, is := r.service.(interface {\n\t\tProposed(*machine.Outbox)\n\t}); is {\n\t\teager.Proposed(out)\n\t}\n"
    - file: dadtkv/internal/lm/lm.go
      old: "func (c *Core) announce("
      new: "func (c *Core) Proposed(out *machine.Outbox) {\n\tc.announce(&dadtkvpb.Epoch{Number: int64(c.paxos.Decided()) + 1, Leases: slices.Clone(c.unordered)}, out)\n}\n\nfunc (c *Core) announce("
- name: new-leader-forgets
  bug: A new leader proposes its own list, whatever the promises report.
  caught_by: "A new leader adopts the list that its predecessor has sent out"
  edits:
    - {file: internal/paxos/proposer.go, old: "if value == nil {\n\t\tvalue = r.service", new: "if true {\n\t\tvalue = r.service"}
- name: fixed-lease-leader
  bug: The first lease manager is never replaced.
  caught_by: "The next lease manager takes over from a crashed leader"
  edits:
    - {file: dadtkv/internal/lm/lm.go, old: "c.group.Leader(append(c.detector.Silent(), c.suspected...))", new: "c.group.Leader(nil)"}
- name: unsorted-epochs
  bug: An epoch lists its requests as they arrived.
  caught_by: "A slot has one epoch, which lists its requests in a fixed order"
  edits:
    - {file: dadtkv/internal/lm/lm.go, old: "slices.Insert(c.unordered, place, lease)", new: "slices.Insert(c.unordered, max(place, len(c.unordered)), lease)"}
- name: granted-twice
  bug: A request that comes after its epoch is taken for a new one.
  caught_by: "A request that comes late to a lease manager is not granted again"
  edits:
    - {file: dadtkv/internal/lm/lm.go, old: "\t\tc.known[leaseID{lease.Manager, lease.Number}] = true\n", new: ""}
- name: asks-first-manager
  bug: A request goes only to the first lease manager.
  caught_by: "The next lease manager takes over from a crashed leader"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: "range c.leaseManagers {", new: "range c.leaseManagers[:1] {"}
- name: epoch-per-request
  bug: The leader starts an epoch whenever it has a request.
  caught_by: "A slot has one epoch, which lists its requests in a fixed order"
  edits:
    - {file: dadtkv/internal/lm/lm.go, old: " || c.spent >= c.slot", new: ""}
- name: every-third-slot
  bug: The leader starts an epoch only in every third slot.
  caught_by: "3 lease managers grant a lease"
  edits:
    - {file: dadtkv/internal/lm/lm.go, old: "c.spent >= c.slot {", new: "c.spent >= c.slot || c.slot%3 != 0 {"}
- name: managers-by-name
  bug: An epoch is sorted by the names of the managers.
  caught_by: "The config gives the order of managers, and their names do not"
  edits:
    - {file: dadtkv/internal/lm/lm.go, old: "slices.Index(c.managers, a.Manager)-slices.Index(c.managers, b.Manager)", new: "cmp.Compare(a.Manager, b.Manager)"}
- name: highest-number-seen
  bug: A request counts as known if a higher number of its manager is.
  caught_by: "Requests that overtake each other or come twice are each granted once"
  edits:
    - file: dadtkv/internal/lm/lm.go
      old: "\t\tc.known[id], c.unordered"
      new: "\t\tfor lower := range id.number {\n\t\t\tc.known[leaseID{id.manager, lower}] = true\n\t\t}\n\t\tc.known[id], c.unordered"
- name: half-of-tier
  bug: Half of an even tier counts as a majority.
  caught_by: "Two halves of four lease managers grant nothing"
  edits:
    - {file: internal/machine/machine.go, old: "return len(g.Members)/2 + 1", new: "return (len(g.Members) + 1) / 2"}
- name: lm-broken-promise
  bug: An acceptor accepts a ballot below the one that it promised.
  caught_by: "An acceptor keeps its promise while two leaders wait for it"
  edits:
    - file: internal/paxos/acceptor.go
      old: "proto.Message {\n\tif m.Ballot < a.promised {\n\t\treturn &paxospb.Refusal{Promised: a.promised}\n\t}\n\ta.promised = m.Ballot\n\tfor"
      new: "proto.Message {\n\ta.promised = m.Ballot\n\tfor"
- name: only-leader-announces
  bug: Only the leader of the moment sends an epoch.
  caught_by: "An epoch reaches the last manager although its leader has crashed"
  edits:
    - file: dadtkv/internal/lm/lm.go
      old: "\tfor _, manager := range c.managers {"
      new: "\tif c.leader != c.group.Self {\n\t\treturn\n\t}\n\tfor _, manager := range c.managers {"
- name: first-on-one-key
  bug: A lease is used when it is first on its first key.
  caught_by: "A lease that is first on one key still waits for its other key"
  edits:
    - file: dadtkv/internal/tm/leases.go
      old: "!slices.ContainsFunc(l.keys, func(key string) bool { return c.queues[key][0] != l })"
      new: "c.queues[l.keys[0]][0] == l"
- name: released-unused
  bug: A lease that is waited for is released before it has served its transaction, which asks again.
  caught_by: "A lease serves its transaction before it is released"
  edits:
    - {file: dadtkv/internal/tm/holder.go, old: " && (len(l.committed) > 0 || len(l.waiting) == 0)", new: ""}
- name: pings-once
  bug: A suspect is pinged only once.
  caught_by: "A suspect that has answered a ping crashes later"
  edits:
    - {file: dadtkv/internal/detector/detector.go, old: "\t\tdelete(d.pinged, from)", new: "\t\td.pinged[from] = -1"}
- name: gives-up-late
  bug: A suspect is given up after eight silent slots.
  caught_by: "A crashed manager's lease is freed, and its writes are kept"
  edits:
    - {file: dadtkv/internal/detector/detector.go, old: "(since < d.slot || d.refuses[id])", new: "since+8 <= d.slot"}
- name: closes-alone
  bug: Each manager that takes a lease settles its open transaction by what it has seen itself.
  caught_by: "Two managers take one lease at once, and only one has its open write"
  edits:
    - file: dadtkv/internal/tm/tm.go
      old: "\tfor c.paxos.Advance(out); len(c.touched) > 0;"
      new: "\tfor _, closing := range c.closings {\n\t\tc.close(closing, out)\n\t}\n\tc.closings = nil\n\tfor c.paxos.Advance(out); len(c.touched) > 0;"
- name: release-not-told
  bug: A manager that knows of a release does not tell those who want to take that lease.
  caught_by: "A holder crashes when only TM3 has its release"
  edits:
    - {file: dadtkv/internal/tm/closing.go, old: "\t\tout.Send(from, &tmpb.Closing{Lease: l.name(), Entries: l.committed})\n", new: ""}
- name: fenced-forgets-clients
  bug: The transactions that wait for a lease that was taken are never answered.
  caught_by: "A manager whose lease was taken answers its clients, and stays a replica"
  edits:
    - {file: dadtkv/internal/tm/closing.go, old: "\tc.moveWaiting(l, out)\n", new: ""}
- name: aborts-on-conflict
  bug: A transaction aborts if its lease is released while it waits.
  caught_by: "Clients that queue at a manager get their turn while another manager wants the key"
  edits:
    - file: dadtkv/internal/tm/holder.go
      old: "\t\tc.submit(t, out)\n\t}"
      new: "\t\tout.Reply(t.call, &dadtkvpb.TxReply{Values: []*dadtkvpb.DadInt{{Key: AbortKey}}})\n\t}"
- name: slow-is-suspect
  bug: A manager pings all others, and takes the leases of one that is merely slow.
  caught_by: "A holder that nobody suspects keeps its lease, however long it is silent"
  edits:
    - file: dadtkv/internal/tm/tm.go
      old: "c.detector.BeginSlot(slot, suspected, out)"
      new: "c.detector.BeginSlot(slot, slices.DeleteFunc(slices.Clone(c.group.Members), func(id string) bool { return id == c.group.Self }), out)"
- name: values-as-doubles
  bug: Values are kept as 64-bit floats.
  caught_by: "A manager that has missed 70 transactions takes their lease"
  edits:
    - {file: dadtkv/internal/tm/leases.go, old: "c.store[w.Key] = w.Value", new: "c.store[w.Key] = int64(float64(w.Value))"}
- name: ended-leases-as-they-come
  bug: A manager applies a lease's writes as soon as it hears of its end, and not in the order of the leases.
  caught_by: the search
  edits:
    - file: dadtkv/internal/tm/tm.go
      old: "\t\tif c.isFirst(l) {\n"
      new: "\t\tfor ; l.ended && l.applied < len(l.committed); l.applied++ {\n\t\t\tc.write(l.committed[l.applied])\n\t\t}\n\t\tif c.isFirst(l) {\n"
