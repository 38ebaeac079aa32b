- name: no-flush
  bug: The coordinator changes the view without a flush.
  caught_by: "A survivor's message that is still on its way belongs to the old view"
  edits:
    - {file: vsync/internal/member/change.go, old: "\tcase f == nil || len(f.survivors) != len(survivors):\n", new: "\tcase true:\n\t\tc.install(&pb.ViewChange{View: v.number + 1, Members: append(survivors, c.joiners()...), Cut: v.rcvd(), OldMembers: survivors}, out)\n\tcase f == nil:\n"}
- name: no-resend
  bug: The coordinator does not send the unstable messages again.
  caught_by: "A sender dies when only P1 has its message"
  edits:
    - {file: vsync/internal/member/change.go, old: "Attempt: f.attempt, Unstable: slices.Concat(v.queues...)", new: "Attempt: f.attempt"}
- name: unstable-dropped
  bug: What is not stable when the view ends is dropped.
  caught_by: "A message that one has delivered reaches all survivors"
  edits:
    - {file: vsync/internal/member/change.go, old: "\t\tc.deliverUpTo(change.Cut, out)\n", new: ""}
- name: delivers-on-receipt
  bug: A message is delivered as soon as it is received.
  caught_by: "Nothing is delivered before everyone has it"
  edits:
    - {file: vsync/internal/member/view.go, old: "\t\tc.multicast(&pb.Rcvd{", new: "\t\tc.deliverUpTo(v.rcvd(), out)\n\t\tc.multicast(&pb.Rcvd{"}
- name: sends-while-flushing
  bug: A member goes on multicasting after its flush_ok.
  caught_by: "A message that is asked for during a flush waits for the next view"
  edits:
    - {file: vsync/internal/member/view.go, old: "len(c.unsent) > 0 && !v.flushing", new: "len(c.unsent) > 0"}
- name: early-dropped
  bug: A message of a view that is not yet installed is dropped.
  caught_by: "A message for a view that is not yet installed is kept"
  edits:
    - {file: vsync/internal/member/member.go, old: "\t\tc.early = append(c.early, envelope{from, message})\n", new: ""}
- name: change-not-passed-on
  bug: Only the coordinator sends view_change, so it can die with that half done.
  caught_by: "The coordinator dies at any point of a flush"
  edits:
    - {file: vsync/internal/member/change.go, old: "if wasMember && life.Id != c.group.Self {", new: "if wasMember && life.Id != c.group.Self && (change.Members[0].Id == c.group.Self || life.Since > 1) {"}
- name: flush-never-restarts
  bug: The coordinator keeps waiting for a member that died during the flush.
  caught_by: "A member dies while the flush waits for it"
  edits:
    - {file: vsync/internal/member/change.go, old: "case f == nil || len(f.survivors) != len(survivors):", new: "case f == nil:"}
    - {file: vsync/internal/member/change.go, old: "len(f.answered) < len(survivors)", new: "len(f.answered) < len(f.survivors)"}
