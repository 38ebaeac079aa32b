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
