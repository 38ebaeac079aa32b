// Package shell runs a protocol core as a gRPC server. It owns all that a core may not: sockets,
// timers, and the freeze.
package shell

import (
	"context"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/controlpb"
	"github.com/boneyard/boneyard/system/internal/channel"
	"github.com/boneyard/boneyard/system/internal/channel/channelpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/store"
)

// Config says how to run a core.
type Config struct {
	ID   string
	Core machine.Core
	// Restarts lets its first slot be any.
	Restarts bool
	// Addresses holds host:port by server id.
	Addresses map[string]string
	// Register adds the client-facing service, whose handlers use Node.Ask.
	Register func(grpc.ServiceRegistrar, *Node)
	// Invoke makes one attempt at an Outbox.Call.
	Invoke func(context.Context, grpc.ClientConnInterface, proto.Message) (proto.Message, error)
	Log    io.Writer
}

// Node is a running core.
type Node struct {
	config Config
	// life ends when the node stops.
	life context.Context
	stop context.CancelCauseFunc
	// store is nil unless the core is durable.
	store *store.Store

	mu             sync.Mutex
	out            machine.Outbox
	notes          []byte
	slot           int
	frozen, failed bool
	// thaw is nil while the node is awake, and is closed when it wakes. A node starts frozen.
	thaw      chan struct{}
	lastCall  machine.CallID
	calls     map[machine.CallID]chan proto.Message
	peers     map[string]*peer
	receivers map[senderLife]*channel.Receiver
	events    []proto.Message
	// eventsGrown is closed and replaced when there are more.
	eventsGrown chan struct{}
}

// New returns a node that stays frozen until its first slot, and stops when ctx ends.
func New(ctx context.Context, config Config) *Node {
	life, stop := context.WithCancelCause(ctx)
	return &Node{
		config: config, life: life, stop: stop, thaw: make(chan struct{}), eventsGrown: make(chan struct{}),
		calls: map[machine.CallID]chan proto.Message{},
		peers: map[string]*peer{}, receivers: map[senderLife]*channel.Receiver{},
	}
}

// Serve answers on the listener until the node stops.
func (n *Node) Serve(listener net.Listener) error {
	server := grpc.NewServer(grpc.MaxRecvMsgSize(maxFrameBytes), grpc.StaticStreamWindowSize(windowBytes), grpc.StaticConnWindowSize(windowBytes),
		grpc.NumStreamWorkers(8), grpc.ReadBufferSize(bufferBytes), grpc.WriteBufferSize(bufferBytes))
	controlpb.RegisterControlServer(server, controlService{node: n})
	channelpb.RegisterChannelServer(server, channelService{node: n})
	n.config.Register(server, n)
	reflection.Register(server)
	defer context.AfterFunc(n.life, server.Stop)()
	if err := server.Serve(listener); n.life.Err() == nil {
		return err
	}
	return nil
}

// Ask hands a client's request to the core and waits for the reply.
func Ask[Reply proto.Message](ctx context.Context, n *Node, request proto.Message) (Reply, error) {
	var reply Reply
	if n.Failed() {
		return reply, errFailed
	}
	answered := make(chan proto.Message, 1)
	n.step(func(out *machine.Outbox) {
		n.lastCall++
		n.calls[n.lastCall] = answered
		n.config.Core.Serve(n.lastCall, request, out)
	})
	select {
	case message := <-answered:
		n.whenAwake(func() { reply, _ = message.(Reply) })
		return reply, n.life.Err()
	case <-ctx.Done():
		return reply, status.FromContextError(ctx.Err()).Err()
	}
}

// whenAwake runs f under the lock once the node is not frozen, or never if the node stops first.
// Everything that enters or leaves the core goes through here.
func (n *Node) whenAwake(f func()) {
	for n.life.Err() == nil {
		n.mu.Lock()
		thaw := n.thaw
		if thaw == nil && n.life.Err() == nil {
			f()
			n.mu.Unlock()
			return
		}
		n.mu.Unlock()
		select {
		case <-thaw:
		case <-n.life.Done():
		}
	}
}

func (n *Node) step(event func(*machine.Outbox)) {
	n.whenAwake(func() {
		event(&n.out)
		n.dispatch()
	})
}

// dispatch carries out the outbox without blocking. The caller holds the lock.
func (n *Node) dispatch() {
	defer n.out.Reset()
	if !n.persist() {
		return
	}
	if len(n.out.Events) > 0 {
		close(n.eventsGrown)
		n.events, n.eventsGrown = append(n.events, n.out.Events...), make(chan struct{})
	}
	n.notes = n.notes[:0]
	for _, note := range n.out.Notes {
		n.notes = append(fmt.Appendf(n.notes, note.Format, note.Args...), '\n')
	}
	if len(n.notes) > 0 {
		_, _ = n.config.Log.Write(n.notes)
	}
	for _, envelope := range n.out.Messages {
		n.peer(envelope.To).queue(envelope.Message)
	}
	for _, envelope := range n.out.Calls {
		go n.peer(envelope.To).call(envelope.Message)
	}
	for _, reply := range n.out.Replies {
		n.calls[reply.Call] <- reply.Message
		delete(n.calls, reply.Call)
	}
	for _, timer := range n.out.Timers {
		time.AfterFunc(timer.After, func() {
			n.step(func(out *machine.Outbox) { n.config.Core.Wake(timer.ID, out) })
		})
	}
}
