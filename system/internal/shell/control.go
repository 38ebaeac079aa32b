package shell

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/system/api/controlpb"
)

// BeginSlot moves the node to the next slot. It reports false for any other slot, because cores
// count on seeing each one from their first.
func (n *Node) BeginSlot(slot int, frozen bool, suspected []string) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	if slot != n.slot+1 && (n.slot > 0 || !n.config.Restarts || slot < 1) {
		return false
	}
	n.slot = slot
	state := "normal"
	if frozen {
		state = "frozen"
	}
	n.out.Notef("slot %d: %s, suspects %v", slot, state, suspected)
	n.frozen = frozen
	n.openOrClose()
	n.config.Core.BeginSlot(slot, suspected, &n.out)
	n.dispatch()
	return true
}

// errFailed is the answer of a node that acts as if it were down.
var errFailed = status.Error(codes.Unavailable, "the node has been told to fail")

// SetFailed has the node act as if it were down, or no longer.
func (n *Node) SetFailed(failed bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.failed = failed
	n.openOrClose()
}

// Failed says what SetFailed was last given.
func (n *Node) Failed() bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.failed
}

func (n *Node) openOrClose() {
	switch closed := n.frozen || n.failed || n.slot == 0; {
	case closed && n.thaw == nil:
		n.thaw = make(chan struct{})
	case !closed && n.thaw != nil:
		close(n.thaw)
		n.thaw = nil
	}
}

type controlService struct {
	controlpb.UnimplementedControlServer
	node *Node
}

func (s controlService) BeginSlot(_ context.Context, request *controlpb.BeginSlotRequest) (*controlpb.BeginSlotReply, error) {
	if !s.node.BeginSlot(int(request.Slot), request.Frozen, request.Suspected) {
		return nil, status.Errorf(codes.FailedPrecondition, "slot %d is not the next slot", request.Slot)
	}
	return &controlpb.BeginSlotReply{}, nil
}

func (s controlService) Status(context.Context, *controlpb.StatusRequest) (*controlpb.StatusReply, error) {
	s.node.mu.Lock()
	defer s.node.mu.Unlock()
	return &controlpb.StatusReply{Summary: s.node.config.Core.Status()}, nil
}
