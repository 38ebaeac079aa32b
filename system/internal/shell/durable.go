package shell

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/store"
)

// restore gives a durable core what it has stored. The owner has the members too, since a vote
// means nothing in another group.
func (n *Node) restore(launch Launch) (err error) {
	core, durable := n.config.Core.(machine.Durable)
	if !durable {
		return nil
	}
	s := launch.Scenario
	owner := fmt.Sprintf("%s server %s of %s", s.Assignment, launch.ID, strings.Join(s.Group(s.Server(launch.ID).Role), ", "))
	n.store, err = store.Open(launch.Data, owner, core.Restore)
	return err
}

// persist stops the node if the disk fails, before anything that rests on the records gets out.
func (n *Node) persist() bool {
	if len(n.out.Records) == 0 {
		return true
	}
	err := n.store.Write(n.out.Records)
	if err != nil {
		n.stop(fmt.Errorf("cannot write the data file: %w", err))
	}
	return err == nil
}

// failure is why the node has stopped, unless it was told to.
func (n *Node) failure(parent context.Context) error {
	if cause := context.Cause(n.life); parent.Err() == nil && !errors.Is(cause, context.Canceled) {
		return cause
	}
	return nil
}

// Watch sends all events since the node's start, and then each new one, until ctx ends.
func Watch[Event proto.Message](ctx context.Context, n *Node, send func(Event) error) error {
	for sent := 0; ; {
		n.mu.Lock()
		fresh, grown := n.events[sent:], n.eventsGrown
		n.mu.Unlock()
		for _, message := range fresh {
			event, _ := message.(Event)
			if err := send(event); err != nil {
				return err
			}
			sent++
		}
		select {
		case <-grown:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
