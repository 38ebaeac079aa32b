package member

import (
	"testing"

	"github.com/boneyard/boneyard/system/api/vsyncpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	pb "github.com/boneyard/boneyard/system/vsync/internal/member/memberpb"
)

func TestAMemberDoesNotHearAnotherLifeOfItsPeer(t *testing.T) {
	for since, want := range map[int32]int{1: 1, 3: 0} {
		c, out := New(machine.Group{Self: "P1", Members: []string{"P1", "P2"}}), &machine.Outbox{}
		c.BeginSlot(1, nil, out)
		c.Serve(1, &vsyncpb.Message{}, out)
		c.Receive("P2", &pb.Rcvd{Since: since, View: 1, Counts: c.view.rcvd()}, out)
		if len(out.Replies) != want {
			t.Errorf("a vector of the life since slot %d gave %d receipts", since, len(out.Replies))
		}
	}
}
