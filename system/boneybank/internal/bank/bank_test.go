package bank

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// probe is server 5 of the banks 4, 5 and 6, with one Boney server.
type probe struct {
	*testing.T
	core *Core
	out  machine.Outbox
}

func newProbe(t *testing.T, primaries ...int32) *probe {
	p := &probe{T: t, core: New(machine.Group{Self: "5", Members: []string{"4", "5", "6"}}, []string{"1"})}
	for i, primary := range primaries {
		p.beginSlot()
		p.elected(int32(i+1), primary)
	}
	p.out.Reset()
	return p
}

func (p *probe) beginSlot()                           { p.core.BeginSlot(0, nil, &p.out) }
func (p *probe) receive(from string, m proto.Message) { p.core.Receive(from, m, &p.out) }
func (p *probe) serve(command *bankpb.Command)        { p.core.Serve(1, command, &p.out) }

func (p *probe) elected(slot, primary int32) {
	p.receive("1", &boneybankpb.CompareAndSwapReply{Slot: slot, Value: primary})
}

// wantSent checks, and then forgets, what went to a server and to the clients.
func (p *probe) wantSent(to string, want ...string) {
	p.Helper()
	var got []string
	for _, e := range append(p.out.Messages, p.out.Calls...) {
		if e.To == to {
			got = append(got, describe(e.Message))
		}
	}
	for _, reply := range p.out.Replies {
		got = append(got, describe(reply.Message))
	}
	p.out.Reset()
	if diff := cmp.Diff(want, got); diff != "" {
		p.Fatalf("sent (-want +got):\n%s", diff)
	}
}

func describe(message proto.Message) string {
	switch m := message.(type) {
	case *bankpb.Tentative:
		return strings.TrimSpace(fmt.Sprintf("tentative %d %s", m.Seq, m.Command.GetAmount()))
	case *bankpb.Commit:
		return strings.TrimSpace(fmt.Sprintf("commit %d %s", m.Seq, m.Command.GetAmount()))
	case *bankpb.Ack:
		return fmt.Sprint("ack ", m.Seq)
	case *bankpb.ListPending:
		return fmt.Sprint("list above ", m.LastKnown)
	case *bankpb.CatchUp:
		return fmt.Sprint("catch up from ", m.LastKnown)
	case *bankpb.Pending:
		return fmt.Sprintf("%d tentative, %d committed", len(m.Tentative), len(m.Committed))
	case *boneybankpb.CompareAndSwapRequest:
		return fmt.Sprintf("elect %d for %d", m.Value, m.Slot)
	case *bankpb.Forgotten:
		return "forgotten"
	case *boneybankpb.BankReply:
		return fmt.Sprintf("balance %s at %d", m.Balance, m.Seq)
	}
	return fmt.Sprint(message)
}

func deposit(amount string) *bankpb.Command {
	return &bankpb.Command{Client: amount, Number: 1, Kind: bankpb.Command_DEPOSIT, Amount: amount}
}

func TestATentativeIsAcknowledgedOnlyFromAnUnbrokenReign(t *testing.T) {
	for name, c := range map[string]struct {
		primaries []int32
		want      []string
	}{
		"same slot":      {[]int32{4}, []string{"ack 1"}},
		"still primary":  {[]int32{4, 4, 4}, []string{"ack 1"}},
		"deposed":        {[]int32{4, 6}, nil},
		"deposed, again": {[]int32{4, 6, 4}, nil},
		"never primary":  {[]int32{6}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			p := newProbe(t, c.primaries...)
			p.receive("4", &bankpb.Tentative{Slot: 1, Seq: 1, Command: deposit("1")})
			p.wantSent("4", c.want...)
		})
	}
}

func TestABackupHoldsATentativeUntilItKnowsThePrimary(t *testing.T) {
	p := newProbe(t, 4)
	p.receive("6", &bankpb.Tentative{Slot: 2, Seq: 1, Command: deposit("1")})
	p.beginSlot()
	p.wantSent("6")
	p.elected(2, 6)
	p.wantSent("6", "ack 1")
}

func TestExpiredSlotsAreElectedInTurnWithTheirOwnLeaders(t *testing.T) {
	p := newProbe(t)
	p.core.BeginSlot(1, nil, &p.out)
	p.core.BeginSlot(2, []string{"4"}, &p.out)
	p.wantSent("1", "elect 4 for 1")
	p.elected(1, 4)
	p.wantSent("1", "elect 5 for 2")
}

func TestAPrimaryOrdersNothingBetweenLeases(t *testing.T) {
	p := newProbe(t, 5)
	p.receive("6", &bankpb.Pending{Slot: 1})
	p.beginSlot()
	p.serve(deposit("1"))
	p.wantSent("6")
	p.elected(2, 5)
	p.wantSent("6", "tentative 1 1")
}

func TestCleanupSettlesEveryNumberAboveTheGaplessPrefix(t *testing.T) {
	p := newProbe(t, 4)
	p.receive("4", &bankpb.Commit{Seq: 1, Command: deposit("1")})
	p.receive("4", &bankpb.Tentative{Slot: 1, Seq: 2, Command: deposit("20")})
	p.receive("4", &bankpb.Tentative{Slot: 1, Seq: 4, Command: deposit("22")})
	p.receive("4", &bankpb.Commit{Seq: 6, Command: deposit("6")})
	p.serve(deposit("22"))
	p.serve(deposit("7"))
	p.beginSlot()
	p.elected(2, 6)
	p.beginSlot()
	p.elected(3, 5)
	p.wantSent("6", "list above 1")

	p.receive("6", &bankpb.Pending{
		Slot:      3,
		Tentative: []*bankpb.Tentative{{Slot: 2, Seq: 2, Command: deposit("22")}},
		Committed: []*bankpb.Commit{{Seq: 5, Command: deposit("5")}},
	})
	p.wantSent("6", "tentative 2 22", "tentative 3", "tentative 4 22", "commit 5 5", "commit 6 6", "tentative 7 7")

	for _, seq := range []int64{7, 4, 3, 2} {
		p.receive("6", &bankpb.Ack{Slot: 3, Seq: seq})
	}
	// 22 has two numbers and counts once: 1 + 22 + 5 + 6 + 7.
	p.wantSent("none", "balance 23 at 2", "balance 41 at 7")
}

func TestACleanupReplyHasCommitsAsWellAsTentatives(t *testing.T) {
	p := newProbe(t, 4)
	p.receive("4", &bankpb.Commit{Seq: 1, Command: deposit("1")})
	p.receive("4", &bankpb.Commit{Seq: 2, Command: deposit("2")})
	p.receive("4", &bankpb.Tentative{Slot: 1, Seq: 3, Command: deposit("3")})
	p.beginSlot()
	p.elected(2, 6)
	p.receive("6", &bankpb.ListPending{Slot: 2, LastKnown: 1})
	p.wantSent("6", "1 tentative, 1 committed")
}

func TestABackupAsksForTheCommitsThatItMissed(t *testing.T) {
	p := newProbe(t, 4, 6)
	p.receive("6", &bankpb.Commit{Seq: 2, Command: deposit("2")})
	p.receive("6", &bankpb.Commit{Seq: 3, Command: deposit("3")})
	p.wantSent("6", "catch up from 0")
	p.receive("6", &bankpb.Commit{Seq: 1, Command: deposit("1")})
	p.serve(deposit("2"))
	p.wantSent("6", "balance 3 at 2")
}

func TestOldCommandsAreForgottenButNotExecutedAgain(t *testing.T) {
	p := newProbe(t, 4)
	nth := func(n int64) *bankpb.Command {
		return &bankpb.Command{Client: "7", Number: n, Kind: bankpb.Command_DEPOSIT, Amount: "1"}
	}
	for n := int64(1); n <= 3000; n++ {
		p.receive("4", &bankpb.Commit{Seq: n, Command: nth(n), Everywhere: n - 2})
	}
	if len(p.core.log.prefix) != 2 || len(p.core.ledger.results) != remembered {
		t.Fatal(len(p.core.log.prefix), len(p.core.ledger.results))
	}
	p.receive("4", &bankpb.Commit{Seq: 3001, Command: nth(5)})
	p.serve(nth(5))
	p.serve(nth(2500))
	p.serve(nth(3001))
	p.receive("4", &bankpb.Commit{Seq: 3002, Command: nth(3001)})
	p.wantSent("4", "forgotten", "balance 2500 at 2500", "balance 3001 at 3002")
}

func TestACleanupSkipsWhatAPeerHasForgottenSinceItWasAsked(t *testing.T) {
	p := newProbe(t, 4, 5)
	p.receive("4", &bankpb.Commit{Seq: 1, Command: deposit("1")})
	p.receive("6", &bankpb.Pending{Slot: 2, Forgotten: 1})
	p.serve(deposit("2"))
	p.wantSent("6", "tentative 2 2")
}
