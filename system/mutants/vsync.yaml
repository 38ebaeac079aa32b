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
- name: lives-not-told-apart
  bug: A member that is back is taken for its earlier life, which is dead.
  caught_by: "A member that rejoins gets nothing old"
  edits:
    - {file: vsync/internal/member/member.go, old: "return life.Since <= c.deadUpTo[life.Id]", new: "return c.deadUpTo[life.Id] > 0 || life.Since == 0"}
- name: suspicion-forgotten
  bug: A suspicion holds only while its id is on the list.
  caught_by: "A suspicion is remembered when its member is back during the flush"
  edits:
    - file: vsync/internal/member/member.go
      old: "\tdead := &pb.Dead{UpTo: map[string]int32{}}\n"
      new: "\tclear(c.deadUpTo)\n\tdead := &pb.Dead{UpTo: map[string]int32{}}\n"
    - {file: vsync/internal/member/member.go, old: "\t\tc.mourn(&pb.Dead{UpTo: map[string]int32{from: m.Since - 1}})\n", new: ""}
    - {file: vsync/internal/member/member.go, old: "if c.mourn(dead) {", new: "if c.mourn(dead) && false {"}
- name: join-shows-no-death
  bug: A request to join does not end the earlier life.
  caught_by: "P3 is back before anyone has suspected it"
  edits:
    - {file: vsync/internal/member/member.go, old: "\t\tc.mourn(&pb.Dead{UpTo: map[string]int32{from: m.Since - 1}})\n", new: ""}
- name: first-view-unreported
  bug: View 1 is not reported.
  caught_by: "Everyone delivers every message, its sender too"
  edits:
    - file: vsync/internal/member/change.go
      old: "\tout.Report(&vsyncpb.Event{Kind: &vsyncpb.Event_Installed{Installed: &vsyncpb.View{Number: change.View, Members: ids(change.Members)}}})"
      new: "\tif change.View > 1 {\n\t\tout.Report(&vsyncpb.Event{Kind: &vsyncpb.Event_Installed{Installed: &vsyncpb.View{Number: change.View, Members: ids(change.Members)}}})\n\t}"
- name: restart-in-view-one
  bug: A member that comes back begins in view 1 again.
  caught_by: "A member that rejoins gets nothing old"
  edits:
    - {file: vsync/internal/member/member.go, old: "c.since = slot; slot > 1 {", new: "c.since = slot; slot > 2 && false {"}
- name: asks-coordinator-to-join
  bug: A joiner asks only the first member.
  caught_by: "A joiner gets in although the coordinator dies with its request"
  edits:
    - file: vsync/internal/member/member.go
      old: "c.group.SendToPeers(&pb.Join{Since: slot}, out)"
      new: "out.Send(c.group.Leader([]string{}), &pb.Join{Since: slot})"
- name: vector-to-sender-only
  bug: A member's vector goes only to the message's sender.
  caught_by: "Everyone delivers every message, its sender too"
  edits:
    - {file: vsync/internal/member/view.go, old: "c.multicast(&pb.Rcvd{", new: "c.send(m.Sender, &pb.Rcvd{"}
- name: newest-first
  bug: Messages that become stable together are delivered last first.
  caught_by: "A flush carries twelve messages of a dead sender in their order"
  edits:
    - file: vsync/internal/member/view.go
      old: "\t\tfor ; v.delivered[sender] < count"
      new: "\t\tslices.Reverse(v.queues[sender][:max(0, min(int(count-v.delivered[sender]), len(v.queues[sender])))])\n\t\tfor ; v.delivered[sender] < count"
- name: early-receipt
  bug: A client gets its receipt when the message is sent.
  caught_by: "Nothing is delivered before everyone has it"
  edits:
    - {file: vsync/internal/member/view.go, old: "\t\tv.calls = append(v.calls, c.unsent[0].call)\n", new: "\t\tout.Reply(c.unsent[0].call, &vsyncpb.Receipt{})\n"}
    - {file: vsync/internal/member/view.go, old: "if data.Sender == c.group.Self {", new: "if false {"}
- name: failed-call-dropped
  bug: What was sent on a connection that fails is not sent again.
  caught_by: "Calls that fail, come twice or overtake each other keep the order"
  edits:
    - file: internal/shell/peer.go
      old: "\terr := p.pump()\n"
      new: "\terr := p.pump()\n\tp.node.whenAwake(func() { p.sender = channel.Sender{From: p.sender.From, Life: rand.Uint64()} })\n"
- name: first-member-coordinates
  bug: Only the first member of the config ever coordinates.
  caught_by: "A member that rejoins gets nothing old"
  edits:
    - {file: vsync/internal/member/change.go, old: "case survivors[0].Id != c.group.Self ||", new: "case c.group.Members[0] != c.group.Self ||"}
- name: joins-need-a-death
  bug: A view change starts only when a member is suspected.
  caught_by: "Four views: P2 fails, returns as P3 fails, and P3 returns"
  edits:
    - {file: vsync/internal/member/change.go, old: " && c.joiners() == nil:", new: ":"}
- name: takes-data-while-flushing
  bug: A survivor takes messages after its flush_ok, and delivers all that it has at the view change.
  caught_by: "A dead sender's message arrives during the flush"
  edits:
    - {file: vsync/internal/member/view.go, old: "if v := c.view; !v.flushing {", new: "if v := c.view; true {"}
    - {file: vsync/internal/member/change.go, old: "c.deliverUpTo(change.Cut, out)", new: "c.deliverUpTo(c.view.rcvd(), out)"}
    - {file: vsync/internal/member/member.go, old: "&& c.isLiving(from) &&", new: "&& (c.isLiving(from) || proto.MessageName(message).Name() == \"Data\") &&"}
- name: resend-not-awaited
  bug: The coordinator changes the view without waiting until all have the unstable messages.
  caught_by: "A view change waits until every survivor has the unstable messages, however long it takes"
  edits:
    - file: vsync/internal/member/change.go
      old: "case len(f.answered) < len(survivors):"
      new: "case len(f.answered) < len(survivors) && (!f.resent || len(f.answered) < 2):"
- name: late-messages-kept
  bug: A message that comes after its view is taken into the present one.
  caught_by: "A dead sender's message arrives after the view change"
  edits:
    - file: vsync/internal/member/member.go
      old: "\tswitch number := viewOf(message); {\n"
      new: "\tswitch number := viewOf(message); {\n\tcase c.view != nil && number < c.view.number && proto.MessageName(message).Name() == \"Data\":\n\t\tout.Report(&vsyncpb.Event{Kind: &vsyncpb.Event_Delivered{Delivered: message.(*pb.Data).Message}})\n"
- name: joiner-trusts-coordinator
  bug: A joiner installs its first view on the coordinator's word alone.
  caught_by: "A joiner does not install a view that the older members never get"
  edits:
    - file: vsync/internal/member/change.go
      old: "!slices.ContainsFunc(living, func(life *pb.Life) bool { return !proto.Equal(c.welcomes[life.Id], change) })"
      new: "proto.Equal(change, change)"
- name: dead-coordinator-heard
  bug: A survivor obeys a dead coordinator's view_change after it has answered the next flush.
  caught_by: "A dead coordinator's view change arrives at the end of the next flush"
  edits:
    - {file: vsync/internal/member/member.go, old: "number == c.view.number && c.isLiving(from) &&", new: "number == c.view.number && c.view.place(from) >= 0 &&"}
- name: successor-forgets
  bug: A new coordinator that has begun its flush ignores the view_change that its predecessor had sent to one survivor.
  caught_by: the search
  edits:
    - {file: vsync/internal/member/member.go, old: "\t\tc.install(m, out)\n", new: "\t\tif c.view.flush == nil {\n\t\t\tc.install(m, out)\n\t\t}\n"}
