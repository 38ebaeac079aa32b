package bank

import (
	"slices"

	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// requests holds the clients' commands that are not answered yet. Backups keep them too, since
// any of them may be the next primary.
type requests struct {
	calls map[commandID][]machine.CallID
	// arrived may still list answered commands, which are swept out in bulk.
	arrived []*bankpb.Command
}

func (r *requests) add(call machine.CallID, command *bankpb.Command) {
	if len(r.arrived) > 2*len(r.calls) {
		r.sweep()
	}
	id := idOf(command)
	if r.calls[id] == nil {
		r.arrived = append(r.arrived, command)
	}
	r.calls[id] = append(r.calls[id], call)
}

func (r *requests) remove(command *bankpb.Command) []machine.CallID {
	calls := r.calls[idOf(command)]
	delete(r.calls, idOf(command))
	return calls
}

func (r *requests) inArrivalOrder() []*bankpb.Command {
	r.sweep()
	return r.arrived
}

func (r *requests) sweep() {
	r.arrived = slices.DeleteFunc(r.arrived, func(command *bankpb.Command) bool {
		return r.calls[idOf(command)] == nil
	})
}
