- name: ready-times-out
  bug: A READY participant aborts on a time-out.
  caught_by: "A READY participant outwaits its time-out in two-phase commit"
  edits:
    - {file: commit/internal/participant/participant.go, old: "case !t.uncertain() && (t.recovered || late):", new: "case !t.uncertain() && t.recovered || late && t.state != commitpb.State_PRECOMMIT:"}
- name: never-blocks
  bug: A READY participant in two-phase commit aborts when it suspects the coordinator.
  caught_by: "The coordinator crashes in COMMIT, with one that has heard: it tells the others"
  edits:
    - {file: commit/internal/participant/termination.go, old: "\tprecedes := func", new: "\tif !t.ThreePhase && c.isGone(t, t.coordinator) {\n\t\tc.decide(t, commitpb.State_ABORT, out)\n\t\treturn\n\t}\n\tprecedes := func"}
- name: commits-on-waking
  bug: A participant that wakes in PRECOMMIT commits without asking.
  caught_by: "A participant crashes in PRECOMMIT: it does not commit on waking"
  edits:
    - {file: commit/internal/participant/participant.go, old: "\t\tcase t.uncertain():\n", new: "\t\tcase t.recovered && t.state == commitpb.State_PRECOMMIT:\n\t\t\tc.decide(t, commitpb.State_COMMIT, out)\n\t\tcase t.uncertain():\n"}
- name: unstored-vote
  bug: READY does not survive a restart.
  caught_by: "A participant crashes in READY: its vote stands, and it asks how two-phase commit ended"
  edits:
    - {file: commit/internal/participant/participant.go, old: "stored.(*pb.Record); is {", new: "stored.(*pb.Record); is && record.State != commitpb.State_READY {"}
- name: majority-commits
  bug: The coordinator commits on a majority of the votes.
  caught_by: "A late veto is still a veto"
  edits:
    - {file: commit/internal/participant/phases.go, old: "len(t.confirmed) < len(c.group.Members)", new: "len(t.confirmed) < c.group.Majority()"}
- name: run-again
  bug: A request that comes again after its decision is executed again.
  caught_by: "A request that comes again is not run again"
  edits:
    - {file: commit/internal/participant/participant.go, old: "\t\tout.Reply(call, &commitpb.Outcome{State: t.state})\n", new: "\t\tc.enter(t, t.state, out)\n\t\tout.Reply(call, &commitpb.Outcome{State: t.state})\n"}
- name: no-takeover
  bug: Three-phase commit elects no new coordinator.
  caught_by: "The coordinator crashes in WAIT, with all others READY: three-phase commit decides"
  edits:
    - {file: commit/internal/participant/termination.go, old: "if t.ThreePhase && !t.recovered && !t.leading", new: "if false && !t.leading"}
- name: takeover-by-own-state
  bug: The new coordinator goes by its own state alone.
  caught_by: "The coordinator crashes in PRECOMMIT, with one that has heard: the new coordinator commits"
  edits:
    - {file: commit/internal/participant/termination.go, old: "\t\tprecommitted = precommitted || t.states[id] == commitpb.State_PRECOMMIT\n\t}\n\tif precommitted {\n\t\tc.prepareCommit", new: "\t}\n\tif precommitted {\n\t\tc.prepareCommit"}
- name: counts-the-restarted
  bug: A new coordinator counts the PRECOMMIT of a participant that has restarted.
  caught_by: "A second new coordinator leaves out the state of one that has restarted"
  edits:
    - file: commit/internal/participant/termination.go
      old: "if id == c.group.Self || c.isGone(t, id) {"
      new: "if id == c.group.Self || slices.Contains(c.suspected, id) {"
- name: unreported-precommit
  bug: A participant confirms PRECOMMIT without entering it.
  caught_by: "Five parties buy an air ticket by three-phase commit"
  edits:
    - {file: commit/internal/participant/phases.go, old: "if t.state == commitpb.State_READY {", new: "if false {"}
- name: no-init-timeout
  bug: A participant in INIT has no time-out.
  caught_by: "A timeout counts from the transaction's own start"
  edits:
    - {file: commit/internal/participant/participant.go, old: "(t.recovered || late):", new: "(t.recovered || late && t.state != commitpb.State_INIT):"}
- name: coordinator-by-name
  bug: The coordinator is the participant with the lowest name.
  caught_by: "The config gives the order of participants, and their names do not"
  edits:
    - file: internal/machine/machine.go
      old: "\tfor _, member := range g.Members {\n\t\tif member == g.Self ||"
      new: "\tfor _, member := range slices.Sorted(slices.Values(g.Members)) {\n\t\tif member == g.Self ||"
- name: wait-unreported
  bug: The coordinator does not report WAIT.
  caught_by: "The coordinator waits for a late vote"
  edits:
    - file: commit/internal/participant/participant.go
      old: "\tout.Report(&commitpb.Change{Serial: t.Serial, State: state})"
      new: "\tif state != commitpb.State_WAIT {\n\t\tout.Report(&commitpb.Change{Serial: t.Serial, State: state})\n\t}"
- name: own-veto-ignored
  bug: The coordinator does not look at its own veto.
  caught_by: "The coordinator's own veto counts, and a participant may hear of a veto from a peer alone"
  edits:
    - file: commit/internal/participant/phases.go
      old: "t.coordinator = c.group.Self; slices.Contains(t.Vetoes, c.group.Self)"
      new: "t.coordinator = c.group.Self; false"
- name: precommit-not-awaited
  bug: The coordinator commits as soon as one participant has confirmed PRECOMMIT.
  caught_by: "READY and PRECOMMIT last for many seconds without a word"
  edits:
    - file: commit/internal/participant/phases.go
      old: "t.precommitting && !slices.ContainsFunc(c.group.Members, silent)"
      new: "t.precommitting && (len(t.confirmed) > 1 || !slices.ContainsFunc(c.group.Members, silent))"
- name: suspect-awaited-in-wait
  bug: A coordinator in WAIT does not act on a suspicion.
  caught_by: "A participant crashes in INIT: the others abort, and it finds out"
  edits:
    - {file: commit/internal/participant/phases.go, old: "{ return !t.confirmed[id] }):", new: "{ return false }):"}
- name: suspect-awaited-in-precommit
  bug: A coordinator in PRECOMMIT waits for a participant that it suspects.
  caught_by: "A participant that dies in the second phase is left out"
  edits:
    - {file: commit/internal/participant/phases.go, old: "!t.confirmed[id] && !c.isGone(t, id)", new: "!t.confirmed[id] && !t.recoverer[id]"}
- name: abort-untold
  bug: The coordinator does not tell an abort to the others.
  caught_by: "A late veto is still a veto"
  edits:
    - file: commit/internal/participant/phases.go
      old: "\t\tc.group.SendToPeers(t.decision(), out)"
      new: "\t\tif state == commitpb.State_COMMIT {\n\t\t\tc.group.SendToPeers(t.decision(), out)\n\t\t}"
- name: asks-coordinator-only
  bug: A participant asks only its coordinator.
  caught_by: "The coordinator crashes in COMMIT, with one that has heard: it tells the others"
  edits:
    - file: commit/internal/participant/termination.go
      old: "c.group.SendToPeers("
      new: "machine.Group{Self: c.group.Self, Members: []string{t.coordinator}}.SendToPeers("
- name: asks-only-once
  bug: A participant asks once, and a peer that does not know yet never answers again.
  caught_by: "A participant asks again, and a silent peer does not keep it from another"
  edits:
    - {file: commit/internal/participant/participant.go, old: "t.asking, t.mustAsk = false, ", new: "t.mustAsk = "}
    - {file: commit/internal/participant/phases.go, old: " || t.involved {", new: " {"}
- name: early-timeout
  bug: A time-out comes after two slots.
  caught_by: "The coordinator gives up on a vote after three slots"
  edits:
    - {file: commit/internal/participant/participant.go, old: "const timeout = 3", new: "const timeout = 2"}
- name: timeout-from-slot-one
  bug: A time-out counts from the first slot.
  caught_by: "A timeout counts from the transaction's own start"
  edits:
    - {file: commit/internal/participant/participant.go, old: "slot >= t.since+timeout", new: "slot >= 1+timeout"}
- name: seconds-decide
  bug: A coordinator in WAIT aborts after 10 seconds.
  caught_by: "A vote that takes many seconds is still awaited"
  edits:
    - file: commit/internal/participant/phases.go
      old: "\tc.enter(t, commitpb.State_WAIT, out)\n"
      new: "\tc.enter(t, commitpb.State_WAIT, out)\n\tout.After(10e9, 0)\n"
    - file: commit/internal/participant/participant.go
      old: "Wake(machine.TimerID, *machine.Outbox) {}"
      new: "Wake(_ machine.TimerID, out *machine.Outbox) {\n\tfor _, t := range c.open {\n\t\tif t.state == commitpb.State_WAIT {\n\t\t\tc.decide(t, commitpb.State_ABORT, out)\n\t\t}\n\t}\n}"
- name: wait-survives-restart
  bug: A coordinator that restarts in WAIT neither aborts nor asks for the votes again.
  caught_by: "The coordinator restarts in WAIT of two-phase commit before anyone suspects it"
  edits:
    - {file: commit/internal/participant/participant.go, old: "!t.uncertain() && (t.recovered || late)", new: "!t.uncertain() && !t.recovered && late"}
- name: decided-stay-silent
  bug: A peer that has decided does not answer questions.
  caught_by: "The coordinator crashes in COMMIT, with one that has heard: it tells the others"
  edits:
    - {file: commit/internal/participant/termination.go, old: "\tcase t.decided():\n\t\tout.Send(from, t.decision())\n", new: "\tcase t.decided():\n"}
- name: says-abort-stays-init
  bug: A peer that has not voted says ABORT, but stays in INIT.
  caught_by: "One that has told a peer to abort does not vote to commit"
  edits:
    - file: commit/internal/participant/termination.go
      old: "must never vote yes.\n\t\tc.decide(t, commitpb.State_ABORT, out)"
      new: "must never vote yes.\n\t\tout.Send(from, t.decision())"
- name: restart-unmentioned
  bug: A participant does not say that it has restarted.
  caught_by: "The next one takes over from one that has restarted, and does not wait for it"
  edits:
    - {file: commit/internal/participant/termination.go, old: "Takeover: t.leading, Recovered: t.recovered}", new: "Takeover: t.leading}"}
    - {file: commit/internal/participant/termination.go, old: "State: t.state, Recovered: t.recovered,", new: "State: t.state,"}
- name: first-answer-decides
  bug: A new coordinator decides on the first answer.
  caught_by: "A new coordinator waits for every answer, however long that takes"
  edits:
    - file: commit/internal/participant/termination.go
      old: "\t\tif t.states[id] == commitpb.State_STATE_UNKNOWN {\n\t\t\treturn"
      new: "\t\tif len(t.states) == 0 {\n\t\t\treturn"
- name: obeys-old-coordinator
  bug: One that has answered a take-over still obeys the old coordinator.
  caught_by: "One that has answered a take-over no longer obeys the old coordinator"
  edits:
    - {file: commit/internal/participant/phases.go, old: " && c.rank(t, from) >= t.obeyed", new: ""}
- name: takeover-commits-at-once
  bug: A new coordinator that finds PRECOMMIT commits at once.
  caught_by: "A new coordinator brings the others to PRECOMMIT before it commits"
  edits:
    - {file: commit/internal/participant/termination.go, old: "\t\tc.prepareCommit(t, out)", new: "\t\tc.decide(t, commitpb.State_COMMIT, out)"}
- name: takeover-always-commits
  bug: A new coordinator that finds all READY goes on to commit.
  caught_by: "The coordinator crashes in WAIT, with all others READY: three-phase commit decides"
  edits:
    - {file: commit/internal/participant/termination.go, old: "\tif precommitted {\n\t\tc.prepareCommit", new: "\tif precommitted || true {\n\t\tc.prepareCommit"}
- name: one-takeover-only
  bug: Only the second participant ever takes over.
  caught_by: "A new coordinator crashes after any of its messages"
  edits:
    - file: commit/internal/participant/termination.go
      old: "if t.ThreePhase && !t.recovered && !t.leading"
      new: "if c.rank(t, c.group.Self) == 2 && t.ThreePhase && !t.recovered && !t.leading"
- name: restarted-takes-over
  bug: A participant that has restarted takes over.
  caught_by: "One that has restarted never takes over"
  edits:
    - {file: commit/internal/participant/termination.go, old: "t.ThreePhase && !t.recovered && !t.leading", new: "t.ThreePhase && !t.leading"}
- name: total-failure-aborts
  bug: When all have restarted they abort, even if one is in PRECOMMIT.
  caught_by: "All restart undecided, with P1 in PRECOMMIT"
  edits:
    - file: commit/internal/participant/termination.go
      old: "\tif precommitted {\n\t\tc.decide(t, commitpb.State_COMMIT"
      new: "\tif precommitted && false {\n\t\tc.decide(t, commitpb.State_COMMIT"
- name: serials-run-together
  bug: A serial is its client and its number as one text.
  caught_by: "Transaction 11 of client A is not transaction 1 of client A1, and 70 decisions outlast a restart"
  edits:
    - file: commit/internal/participant/participant.go
      old: "serial{request.GetSerial().GetClient(), request.GetSerial().GetNumber()}"
      new: "serial{fmt.Sprintf(\"%s%d\", request.GetSerial().GetClient(), request.GetSerial().GetNumber()), 0}"
- name: restarted-obeys-precommit
  bug: A participant that has restarted since it voted still goes to PRECOMMIT.
  caught_by: the search
  edits:
    - {file: commit/internal/participant/phases.go, old: "\tcase t.recovered:\n\t\tout.Send(from, t.uncertainty(false))\n\tcase t.uncertain() &&", new: "\tcase t.uncertain() &&"}
