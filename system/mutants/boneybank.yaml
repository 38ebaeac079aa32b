- name: promised-ballot
  bug: A promise reports the promised ballot instead of the accepted one.
  caught_by: "A value keeps the ballot under which it was accepted, whatever is promised later"
  edits:
    - file: internal/paxos/acceptor.go
      old: "\ta.promised = m.Ballot\n\tpromise :="
      new: "\tbefore := a.promised\n\ta.promised = m.Ballot\n\tpromise :="
    - file: internal/paxos/acceptor.go
      old: append(promise.Votes, vote)
      new: "append(promise.Votes, &paxospb.Accept{Ballot: before, Instance: vote.Instance, Value: vote.Value})"
- name: ignores-promised-values
  bug: A new Paxos leader proposes its own value, whatever the promises report.
  caught_by: "A value that is chosen but not announced survives its leader"
  edits:
    - {file: internal/paxos/proposer.go, old: "if value == nil {\n\t\tvalue = r.service", new: "if true {\n\t\tvalue = r.service"}
- name: first-promised-value
  bug: A new Paxos leader adopts the first reported value, not the one with the highest ballot.
  caught_by: "Of two accepted values, the one with the higher ballot is kept"
  edits:
    - {file: internal/paxos/proposer.go, old: "vote.Ballot > p.inherited[vote.Instance].GetBallot()", new: "p.inherited[vote.Instance] == nil"}
- name: small-prepare-quorum
  bug: A leader goes on with one promise too few.
  caught_by: "A value that is chosen but not announced survives its leader"
  edits:
    - {file: internal/paxos/proposer.go, old: "case len(p.promises) >= r.group.Majority():", new: "case len(p.promises) >= r.group.Majority()-1:"}
    - {file: internal/paxos/proposer.go, old: "|| len(p.promises) >= r.group.Majority() {", new: "|| len(p.promises) >= r.group.Majority()-1 {"}
- name: small-accept-quorum
  bug: A value counts as decided with one acceptance too few.
  caught_by: "1 of 3 Boney servers decide nothing"
  edits:
    - {file: internal/paxos/proposer.go, old: "len(p.accepts) >= r.group.Majority()", new: "len(p.accepts) >= r.group.Majority()-1"}
- name: broken-promise
  bug: An acceptor accepts a ballot below the one that it promised.
  caught_by: "Of two accepted values, the one with the higher ballot is kept"
  edits:
    - file: internal/paxos/acceptor.go
      old: "(m *paxospb.Accept) proto.Message {\n\tif m.Ballot < a.promised {"
      new: "(m *paxospb.Accept) proto.Message {\n\tif false {"
- name: no-second-ballot
  bug: A leader that loses a ballot never tries again.
  caught_by: "A leader that comes back learns what was decided without it"
  edits:
    - {file: internal/paxos/paxos.go, old: "r.proposer.backingOff = false", new: ""}
- name: fixed-boney-leader
  bug: Boney's leader is always its first server, suspected or not.
  caught_by: "The lowest unsuspected server takes over from a frozen leader"
  edits:
    - {file: boneybank/internal/boney/boney.go, old: "c.group.Leader(suspected)", new: "c.group.Leader(nil)"}
- name: last-proposal-wins
  bug: A later compareAndSwap replaces a slot's value.
  caught_by: "The first proposal wins a slot, and later callers read it"
  edits:
    - {file: boneybank/internal/boney/boney.go, old: "; taken {\n\t\tc.answer", new: "; taken {\n\t\tc.values[command.Slot] = command.Value\n\t\tc.answer"}
- name: shrinking-quorum
  bug: The bank's majority is that of the servers that are not suspected.
  caught_by: "1 of 3 bank servers commit nothing, not even a read"
  edits:
    - {file: boneybank/internal/bank/bank.go, old: "\tasked map[string]int64\n", new: "\tasked map[string]int64\n\tsuspects int\n"}
    - {file: boneybank/internal/bank/bank.go, old: "\tc.leases.beginSlot(", new: "\tc.suspects = len(suspected)\n\tc.leases.beginSlot("}
    - {file: boneybank/internal/bank/primary.go, old: ">= c.group.Majority()", new: "> (len(c.group.Members)-c.suspects)/2"}

- name: talks-while-frozen
  bug: A frozen server goes on sending and answering.
  caught_by: "Frozen Boney servers keep silent of their own accord"
  edits:
    - {file: internal/shell/control.go, old: "\tn.slot = slot\n", new: "\tn.slot, frozen = slot, false\n"}
- name: last-freeze-ignored
  bug: A server is never frozen in the last slot.
  caught_by: "Frozen bank servers keep silent of their own accord, in the last slot too"
  edits:
    - {file: internal/shell/shell.go, old: "\tLog    io.Writer", new: "\tLog io.Writer\n\tlast int"}
    - {file: internal/shell/run.go, old: "\tnode := New(", new: "\tconfig.last = len(s.Schedule) - 1\n\tnode := New("}
    - {file: internal/shell/control.go, old: "\tn.slot = slot\n", new: "\tn.slot, frozen = slot, frozen && slot != n.config.last\n"}
- name: no-retransmission
  bug: What was on a connection when it broke is not sent again.
  caught_by: "Paxos messages that are lost with their connection are sent again"
  edits:
    - {file: internal/channel/channel.go, old: "\ts.written = s.confirmed\n", new: ""}
    - {file: internal/channel/channel.go, old: "\tend := frame.Offset", new: "\tr.delivered = max(r.delivered, frame.Offset)\n\tend := frame.Offset"}

- name: local-reads
  bug: Any replica answers a read from its own state.
  caught_by: "A primary that cannot renew its lease orders nothing, not even a read"
  edits:
    - file: boneybank/internal/bank/bank.go
      old: "\tc.requests.add(call, command)\n"
      new: "\tc.requests.add(call, command)\n\tif command.Kind == bankpb.Command_READ {\n\t\tc.answer(command, result{balance: c.ledger.balances[command.Account].String(), seq: max(1, c.log.executed())}, out)\n\t\treturn\n\t}\n"
- name: primary-reads-alone
  bug: The primary answers a read without a majority.
  caught_by: "1 of 3 bank servers commit nothing, not even a read"
  edits:
    - file: boneybank/internal/bank/bank.go
      old: "} else if c.mayOrder() {"
      new: "} else if c.mayOrder() && command.Kind == bankpb.Command_READ {\n\t\tc.answer(command, c.ledger.execute(max(1, c.log.executed()), command, out), out)\n\t} else if c.mayOrder() {"
- name: balance-at-reply-time
  bug: A reply carries the balance as it is when the reply is sent.
  caught_by: "If a backup answers requests that come after their commits, it gives their own balances"
  edits:
    - {file: boneybank/internal/bank/bank.go, old: "Balance: result.balance", new: "Balance: c.ledger.balances[command.Account].String()"}
- name: zero-on-refusal
  bug: A refused withdrawal reports a balance of 0.
  caught_by: "A withdrawal that the balance does not cover returns 0 and the true balance"
  edits:
    - file: boneybank/internal/bank/ledger.go
      old: "\toutcome.balance = balance.String()\n"
      new: "\tif outcome.balance = balance.String(); outcome.value == \"0\" {\n\t\toutcome.balance = \"0\"\n\t}\n"
- name: float-money
  bug: Money is a 32-bit float.
  caught_by: "Money is exact"
  edits:
    - file: boneybank/internal/bank/ledger.go
      old: "\toutcome.balance = balance.String()\n"
      new: "\tbalance = decimal.NewFromFloat32(float32(balance.InexactFloat64()))\n\toutcome.balance = balance.String()\n"
- name: duplicate-numbers
  bug: The next sequence number is one above the last committed, so concurrent commands share it.
  caught_by: "1 of 3 bank servers commit nothing, not even a read"
  edits:
    - {file: boneybank/internal/bank/primary.go, old: "c.reign.lastSeq++", new: "c.reign.lastSeq = c.log.executed() + 1"}
- name: no-deduplication
  bug: A request that reaches the primary again is executed again.
  caught_by: "A request that comes again is executed once"
  edits:
    - file: boneybank/internal/bank/bank.go
      old: "\tc.requests.add(call, command)\n"
      new: "\tif c.mayOrder() {\n\t\tcommand = &bankpb.Command{Client: command.Client, Number: command.Number, Kind: command.Kind, Account: command.Account, Amount: command.Amount}\n\t\tif _, again := c.ledger.results[idOf(command)]; again {\n\t\t\tcommand.Number = -int64(call)\n\t\t}\n\t}\n\tc.requests.add(call, command)\n"
- name: number-without-client
  bug: Requests are told apart by their number alone.
  caught_by: "A request is named by its client and its number together"
  edits:
    - {file: boneybank/internal/bank/ledger.go, old: "commandID{command.Client, command.Number}", new: "commandID{\"\", command.Number}"}
- name: small-commit-quorum
  bug: The primary commits with one acknowledgement too few.
  caught_by: "1 of 3 bank servers commit nothing, not even a read"
  edits:
    - {file: boneybank/internal/bank/primary.go, old: ">= c.group.Majority()", new: ">= c.group.Majority()-1"}
- name: expired-lease
  bug: The primary goes on ordering until it hears of a successor.
  caught_by: "A primary that cannot renew its lease orders nothing, not even a read"
  edits:
    - {file: boneybank/internal/bank/leases.go, old: " || len(l.primaries) < len(l.leaders) {", new: " {"}
- name: own-guess
  bug: A bank server takes its own leader for the primary, whatever Boney says.
  caught_by: "Servers obey Boney's answer, not their own guess"
  edits:
    - {file: boneybank/internal/bank/leases.go, old: "primary = strconv.Itoa(int(m.Value))", new: "primary = l.leaders[m.Slot-1]"}
- name: no-fence
  bug: A backup acknowledges tentatives from a deposed primary.
  caught_by: "A deposed primary's held messages do not commit after its successor's"
  edits:
    - {file: boneybank/internal/bank/bank.go, old: "if c.admit(from, m, m.Slot) {\n\t\t\tc.onTentative", new: "if true {\n\t\t\tc.onTentative"}
- name: drops-early-tentatives
  bug: A backup that does not know the slot's primary yet drops its messages.
  caught_by: "A backup that hears of the primary late keeps its messages"
  edits:
    - {file: boneybank/internal/bank/backup.go, old: "c.held = append(c.held, heldMessage{from, message})", new: ""}

- name: no-cleanup
  bug: A new primary skips the cleanup, and orders what is waiting in the order in which it arrived.
  caught_by: "A new primary that missed every commit recovers them, in their order"
  edits:
    - file: boneybank/internal/bank/primary.go
      old: "\t\tc.cleanUp(out)\n"
      new: "\t\tc.reign.cleaned, c.reign.lastSeq = true, c.log.executed()\n"
- name: cleanup-without-majority
  bug: A new primary asks for pending requests, but goes on with one reply too few.
  caught_by: "A new primary that missed every commit recovers them, in their order"
  edits:
    - {file: boneybank/internal/bank/cleanup.go, old: ">= c.group.Majority()", new: ">= c.group.Majority()-1"}
- name: cleanup-above-gap
  bug: lastKnownSequenceNumber is the highest committed number, even above a gap. Backups do not fetch what they missed.
  caught_by: "A new primary with a gap in its commits fills it"
  edits:
    - {file: boneybank/internal/bank/backup.go, old: "if seq > c.log.executed() &&", new: "if false &&"}
    - file: boneybank/internal/bank/cleanup.go
      old: "LastKnown: c.log.executed()}\n"
      new: "LastKnown: c.log.executed()}\n\t\tfor seq := range c.log.early {\n\t\t\trequest.LastKnown = max(request.LastKnown, seq)\n\t\t}\n"
- name: cleanup-without-commits
  bug: A cleanup reply lists only what is not committed.
  caught_by: "A new primary that missed every commit recovers them, in their order"
  edits:
    - {file: boneybank/internal/bank/log.go, old: ", Committed: l.commitsAbove(m.LastKnown)", new: ""}
- name: cleanup-without-tentatives
  bug: A cleanup recovers only what is committed.
  caught_by: "A command that has its majority keeps its number, wherever the primary stops"
  edits:
    - {file: boneybank/internal/bank/log.go, old: "Tentative: above(l.tentative, m.LastKnown), ", new: ""}
- name: cleanup-keeps-older
  bug: Of two commands under one number, the one from the earlier slot wins.
  caught_by: "Of two commands under one number, the later primary's wins"
  edits:
    - file: boneybank/internal/bank/cleanup.go
      old: "tentative.Slot > u.tentative[tentative.Seq].GetSlot()"
      new: "u.tentative[tentative.Seq] == nil || tentative.Slot < u.tentative[tentative.Seq].Slot"
- name: cleanup-commits-at-once
  bug: A new primary commits what it recovered without proposing it again.
  caught_by: "What a cleanup recovers needs a majority again"
  edits:
    - file: boneybank/internal/bank/cleanup.go
      old: "c.propose(seq, u.tentative[seq].GetCommand(), out)"
      new: "c.announce(&bankpb.Commit{Seq: seq, Command: u.tentative[seq].GetCommand()}, out)"
- name: cleanup-leaves-gaps
  bug: A recovered command that is executed already is dropped, and its number left empty.
  caught_by: "A command that comes back under an old number is not executed again"
  edits:
    - {file: boneybank/internal/bank/cleanup.go, old: "\t\t} else {\n", new: "\t\t} else if command := u.tentative[seq].GetCommand(); command == nil || c.ledger.results[idOf(command)].seq == 0 {\n"}
- name: executes-both-numbers
  bug: A command that has two numbers is executed at each.
  caught_by: "A command that comes back under an old number is not executed again"
  edits:
    - {file: boneybank/internal/bank/ledger.go, old: "; executed {", new: "; executed && false {"}
- name: no-catch-up
  bug: A backup acknowledges only in order, and never asks for the commits that it missed.
  caught_by: "A new primary with a gap in its commits fills it"
  edits:
    - {file: boneybank/internal/bank/backup.go, old: "if seq > c.log.executed() &&", new: "if false &&"}
    - file: boneybank/internal/bank/backup.go
      old: "\tc.log.accept(m)\n"
      new: "\tif m.Seq > 1 && !c.log.isCommitted(m.Seq-1) && c.log.tentative[m.Seq-1] == nil {\n\t\treturn\n\t}\n\tc.log.accept(m)\n"
- name: ids-as-text
  bug: The leader is the member whose id is lowest as text.
  caught_by: "The bank's ids are numbers, and may have gaps"
  edits:
    - file: internal/machine/machine.go
      old: "\tfor _, member := range g.Members {\n\t\tif member == g.Self ||"
      new: "\tfor _, member := range slices.Sorted(slices.Values(g.Members)) {\n\t\tif member == g.Self ||"
- name: accepted-ballot-ignored
  bug: The acceptances of an earlier ballot count for the next.
  caught_by: "Acceptances of an earlier ballot do not count for the next"
  edits:
    - {file: internal/paxos/proposer.go, old: "\tp.accepts = map[string]bool{}\n", new: "\tif p.accepts == nil {\n\t\tp.accepts = map[string]bool{}\n\t}\n"}
    - {file: internal/paxos/proposer.go, old: "p.inFlight, p.defeats = nil, 0", new: "p.inFlight, p.defeats, p.accepts = nil, 0, nil"}
- name: first-of-batch
  bug: Only the first command of a batch is executed, and the others are dropped.
  caught_by: "Commands that wait together are all ordered"
  edits:
    - {file: boneybank/internal/boney/boney.go, old: "range batch.Commands {", new: "range batch.Commands[:1] {"}
    - {file: boneybank/internal/boney/boney.go, old: "\t\treturn taken\n", new: "\t\treturn taken || true\n"}
- name: teaches-64
  bug: A learner that is behind is told of the first 64 instances only.
  caught_by: "A leader that has missed 70 elections learns them all"
  edits:
    - {file: internal/paxos/learner.go, old: "instance < r.Decided(); instance++", new: "instance < min(r.Decided(), 64); instance++"}
    - {file: internal/paxos/acceptor.go, old: "instance < uint64(len(a.votes)); instance++", new: "instance < min(uint64(len(a.votes)), 64); instance++"}
- name: proposes-itself
  bug: Every bank server proposes itself.
  caught_by: "Each bank server proposes the lowest one that it does not suspect"
  edits:
    - {file: boneybank/internal/bank/bank.go, old: "c.leases.beginSlot(c.group.Leader(suspected), out)", new: "c.leases.beginSlot(c.group.Self, out)"}
- name: skips-expired-slots
  bug: A bank server elects only for the present slot, and takes the primary of those it missed to be unchanged.
  caught_by: "Primaries are elected for expired slots too"
  edits:
    - file: boneybank/internal/bank/leases.go
      old: "\tif len(l.leaders) == len(l.primaries)+1 {\n\t\tl.elect(out)\n\t}"
      new: "\tfor len(l.primaries)+1 < len(l.leaders) {\n\t\tl.primaries = append(l.primaries, l.leaders[0])\n\t}\n\tl.elect(out)"
- name: executes-on-arrival
  bug: A replica executes commits as they arrive, even above a gap.
  caught_by: "A backup with a gap executes nothing above it"
  edits:
    - file: boneybank/internal/bank/bank.go
      old: "\tfor _, next := range c.log.commit(m) {"
      new: "\tif m.Command != nil {\n\t\tc.answer(m.Command, c.ledger.execute(m.Seq, m.Command, out), out)\n\t}\n\tfor _, next := range c.log.commit(m) {"
- name: fence-forgets-b
  bug: A backup acknowledges any tentative of the present primary, also after A, B, A.
  caught_by: "A tentative is refused after the primaries A, B and A"
  edits:
    - {file: boneybank/internal/bank/leases.go, old: " && slot >= l.reignStart", new: ""}
- name: cleanup-of-two
  bug: A cleanup waits for two replies, whatever the size of the group.
  caught_by: "A cleanup waits for 3 of 5 replies, however long that takes"
  edits:
    - {file: boneybank/internal/bank/cleanup.go, old: ">= c.group.Majority() {", new: ">= 2 {"}
- name: cleanup-times-out
  bug: A cleanup goes on with the replies that it has after 10 seconds.
  caught_by: "A cleanup waits for 3 of 5 replies, however long that takes"
  edits:
    - {file: boneybank/internal/bank/cleanup.go, old: "\t\tc.group.SendToPeers(request, out)\n", new: "\t\tc.group.SendToPeers(request, out)\n\t\tout.After(10e9, 0)\n"}
    - file: boneybank/internal/bank/bank.go
      old: "Wake(machine.TimerID, *machine.Outbox) {}"
      new: "Wake(_ machine.TimerID, out *machine.Outbox) {\n\tif c.holdsLease() && !c.reign.cleaned && c.reign.cleanup != nil {\n\t\tc.finishCleanup(c.reign.cleanup, out)\n\t\tc.lead(out)\n\t}\n}"
- name: cleanup-not-carried
  bug: A server that is elected twice in a row takes its cleanup for done.
  caught_by: "A primary that is elected while frozen, and then again, still cleans up"
  edits:
    - file: boneybank/internal/bank/bank.go
      old: "\t\tc.reign = newReign()\n\t}"
      new: "\t\tc.reign = newReign()\n\t} else if !c.reign.cleaned {\n\t\tc.reign.cleaned, c.reign.lastSeq = true, c.log.executed()\n\t}"
- name: cleanup-answered-early
  bug: A replica answers a cleanup before it knows the sender for primary, and goes on obeying the old one.
  caught_by: "An old primary gets no acknowledgement from one that has answered a cleanup"
  edits:
    - {file: boneybank/internal/bank/bank.go, old: "\t\tif c.admit(from, m, m.Slot) {\n\t\t\tc.onListPending", new: "\t\tif true {\n\t\t\tc.onListPending"}
    - file: boneybank/internal/bank/backup.go
      old: "\tif slot > c.leases.slot() || c.leases.current() == \"\" {"
      new: "\tif known := c.leases.primaries; int(slot) == len(known) && from == known[slot-1] {\n\t\treturn true\n\t}\n\tif slot > c.leases.slot() || c.leases.current() == \"\" {"
- name: run-together-ids
  bug: A request's id is its client and its number as one text.
  caught_by: "Client 7's request 11 is not client 71's request 1"
  edits:
    - file: boneybank/internal/bank/ledger.go
      old: "commandID{command.Client, command.Number}"
      new: "commandID{command.Client + decimal.NewFromInt(command.Number).String(), 0}"
- name: double-money
  bug: Money is a 64-bit float, rounded to 8 places.
  caught_by: "Money is exact from its smallest part to more than 53 bits"
  edits:
    - file: boneybank/internal/bank/ledger.go
      old: "\toutcome.balance = balance.String()"
      new: "\tbalance = decimal.NewFromFloat(balance.InexactFloat64()).Round(8)\n\toutcome.balance = balance.String()"
- name: one-account
  bug: All accounts are one.
  caught_by: "Named accounts are kept apart"
  edits:
    - {file: boneybank/internal/bank/ledger.go, old: "balance := l.balances[command.Account]", new: "balance := l.balances[\"\"]"}
    - {file: boneybank/internal/bank/ledger.go, old: "l.balances[command.Account] = balance", new: "l.balances[\"\"] = balance"}
- name: only-last-reply
  bug: A replica keeps only each client's last reply, and gives that to any request that comes late.
  caught_by: the search
  edits:
    - file: boneybank/internal/bank/ledger.go
      old: "\tfirst, executed = l.results[idOf(command)]\n"
      new: "\tif numbers := l.numbers[command.Client]; len(numbers) > 0 && command.Number <= numbers[len(numbers)-1] {\n\t\treturn l.results[commandID{command.Client, numbers[len(numbers)-1]}], true\n\t}\n"
- name: vote-keeps-promise
  bug: An acceptor's vote does not raise its promise. As the rules allow, the leader asks a bare majority for promises first, and the others learn a decision only when they need it.
  caught_by: the search
  edits:
    - {file: internal/paxos/acceptor.go, old: "\ta.promised = m.Ballot\n\tfor uint64", new: "\tfor uint64"}
    - file: internal/paxos/proposer.go
      old: "\tr.broadcast(&paxospb.Prepare{Ballot: p.ballot, First: r.Decided()}, out)\n"
      new: "\tfor i := range r.group.Majority() {\n\t\tmember := r.group.Members[(slices.Index(r.group.Members, r.group.Self)+int(size)-i)%int(size)]\n\t\tr.send(member, &paxospb.Prepare{Ballot: p.ballot, First: r.Decided()}, out)\n\t}\n\tout.After(15*time.Millisecond, 0)\n"
    - {file: internal/paxos/proposer.go, old: "\t\tr.group.SendToPeers(decided, out)\n", new: ""}
    - file: internal/paxos/paxos.go
      old: "\tr.proposer.backingOff = false\n"
      new: "\tr.proposer.backingOff = false\n\tif p := &r.proposer; p.ballot != 0 && len(p.promises) < r.group.Majority() {\n\t\tr.group.SendToPeers(&paxospb.Prepare{Ballot: p.ballot, First: r.Decided()}, out)\n\t}\n"
