// Package detector tests suspicions with pings. A suspect is given up on if it refuses the
// connection or lets a slot pass, and until it answers, although the suspicion itself may lapse.
// It can still be wrong, so safety must not rest on it.
package detector

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/dadtkv/internal/detector/detectorpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// Detector watches the other members of a group.
type Detector struct {
	group machine.Group
	slot  int
	// pinged holds the slot of each ping that has no answer.
	pinged  map[string]int
	refuses map[string]bool
}

// New returns one that doubts nobody.
func New(group machine.Group) *Detector {
	return &Detector{group: group, pinged: map[string]int{}, refuses: map[string]bool{}}
}

// BeginSlot pings the suspects.
func (d *Detector) BeginSlot(slot int, suspected []string, out *machine.Outbox) {
	d.slot = slot
	for _, id := range suspected {
		if d.pinged[id] == 0 && slices.Contains(d.group.Members, id) {
			d.pinged[id] = slot
			out.Send(id, &detectorpb.Ping{})
		}
	}
}

// Receive must see every message.
func (d *Detector) Receive(from string, message proto.Message, out *machine.Outbox) {
	delete(d.refuses, from)
	switch message.(type) {
	case *detectorpb.Ping:
		out.Send(from, &detectorpb.Pong{})
	case *detectorpb.Pong:
		delete(d.pinged, from)
	}
}

// PeerDown notes a refused connection.
func (d *Detector) PeerDown(peer string) {
	d.refuses[peer] = true
}

// Silent lists the suspects that are given up on.
func (d *Detector) Silent() (ids []string) {
	for _, id := range d.group.Members {
		if since := d.pinged[id]; since > 0 && (since < d.slot || d.refuses[id]) {
			ids = append(ids, id)
		}
	}
	return ids
}
