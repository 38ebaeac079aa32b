package bank

import (
	"strconv"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// leases elects the primary of every slot in turn, expired ones too, because fencing needs the
// whole succession.
type leases struct {
	boneys []string
	// leaders holds this server's own guess for each slot that has begun.
	leaders []string
	// primaries holds Boney's answer for the first slots.
	primaries []string
	// reignStart is the slot since which the last known primary has been primary without a break.
	reignStart int32
}

func (l *leases) slot() int32 {
	return int32(len(l.leaders))
}

// current is the primary of the present slot, or "" until Boney has named it.
func (l *leases) current() string {
	if len(l.primaries) == 0 || len(l.primaries) < len(l.leaders) {
		return ""
	}
	return l.primaries[len(l.primaries)-1]
}

func (l *leases) beginSlot(leader string, out *machine.Outbox) {
	l.leaders = append(l.leaders, leader)
	if len(l.leaders) == len(l.primaries)+1 {
		l.elect(out)
	}
}

func (l *leases) elect(out *machine.Outbox) {
	leader, _ := strconv.ParseInt(l.leaders[len(l.primaries)], 10, 32)
	request := &boneybankpb.CompareAndSwapRequest{Slot: int32(len(l.primaries) + 1), Value: int32(leader)}
	for _, boney := range l.boneys {
		out.Call(boney, request)
	}
}

// learn takes Boney's answer. Only the first of a slot's several answers is news.
func (l *leases) learn(m *boneybankpb.CompareAndSwapReply, out *machine.Outbox) (primary string, news bool) {
	if int(m.Slot) != len(l.primaries)+1 || m.Slot > l.slot() {
		return "", false
	}
	primary = strconv.Itoa(int(m.Value))
	if m.Slot == 1 || primary != l.primaries[m.Slot-2] {
		l.reignStart = m.Slot
	}
	l.primaries = append(l.primaries, primary)
	out.Notef("the primary of slot %d is %s", m.Slot, primary)
	if m.Slot < l.slot() {
		l.elect(out)
	}
	return primary, true
}

// reignsSince says whether a server has been primary in every slot from the given one until now.
func (l *leases) reignsSince(server string, slot int32) bool {
	return server == l.current() && slot >= l.reignStart
}
