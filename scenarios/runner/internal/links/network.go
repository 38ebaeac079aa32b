// Package links carries the servers' messages. It holds, delays or loses them as the scenario says, follows which
// can have caused which, and reads them for a report.
package links

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

const (
	maxMessageBytes = 64 << 20
	// A window of fixed size spares the ping with which gRPC would measure the link after most messages.
	windowBytes = 1 << 20
	// Messages are small, and a run has a hundred connections. Each has two buffers.
	bufferBytes = 4 << 10
)

var errUnreachable = status.Error(codes.Unavailable, "the server cannot be reached")

// Link is one direction between two processes.
type Link = scenarios.Link

// reverse is the direction in which responses go.
func reverse(l Link) Link {
	return Link{From: l.To, To: l.From}
}

// Place is where a server runs. Its peers' addresses are opened there, and its own is dialled there.
type Place interface {
	Listen(address string) (net.Listener, error)
	Dial(ctx context.Context, address string) (net.Conn, error)
}

// Target is an address in a server's network.
type Target struct {
	Place
	Address string
}

// Policy decides what the links do. It is asked under the network's lock.
type Policy struct {
	// State is given the message that is about to pass, or nil for a call's start or its error.
	State func(link Link, message *Message) faults.State
	// Delay may be nil.
	Delay func(Link) time.Duration
}

// HoldAll is the policy of a new network.
var HoldAll = Policy{State: func(Link, *Message) faults.State { return faults.Held }}

// OpenAll is the policy without any fault.
var OpenAll = Policy{State: func(Link, *Message) faults.State { return faults.Open }}

// Message is a gRPC message that has reached the proxy.
type Message struct {
	Link
	// Number counts the servers' messages from 1.
	Number   int
	Method   string
	Response bool
	Payload  []byte
	// Request is, for a response, the first request of its call.
	Request []byte
}

// Observer is told of each message as it arrives, and returns what to call on its delivery.
type Observer func(Message) (delivered func())

// Network is all the links of a run. At first every link is held.
type Network struct {
	// The exported fields may be set before the first call.

	// Jitter delays every message before it is observed.
	Jitter *Jitter
	// Overtakes says on which links the held calls are to pass last first.
	Overtakes func(Link) bool
	// Lingers says on which links a call goes on when its caller has gone, and Loses on which it loses its first reply.
	Lingers, Loses func(Link) bool
	// Trace is told when anything leaves a server that could tell another something: a call's start, its
	// messages, its headers and its end. It returns what to call just before that arrives.
	Trace func(Link) (delivered func())
	// Gate keeps some of the servers' messages until its turn.
	Gate *Gate
	// Fail is told if an entrance cannot be opened.
	Fail func(error)

	// life ends with the network.
	life    context.Context
	end     context.CancelFunc
	observe Observer
	serving sync.WaitGroup
	arrived atomic.Int64

	mu     sync.Mutex
	policy Policy
	// changed is closed and replaced whenever the policy is.
	changed chan struct{}
	// entrances lead to each target, and doubts has its follower look at it again.
	entrances map[Target][]Entrance
	doubts    map[Target]chan struct{}
	// lost holds the calls that have lost a reply.
	lost        map[callKey]bool
	accepted    map[*trackedConn]bool
	connections map[Link]int
	pending     map[Link]bool
	// overtaking has, for each such call in the order of arrival, what is closed once it is far enough ahead.
	overtaking map[Link][]<-chan struct{}
	pool       map[route][]*pooled
	conns      []*grpc.ClientConn
	closed     bool
}

// NewNetwork returns a network without links.
func NewNetwork(observe Observer) *Network {
	never := func(Link) bool { return false }
	n := &Network{
		Overtakes: never, Lingers: never, Loses: never,
		Trace:   func(Link) func() { return func() {} },
		Fail:    func(error) {},
		observe: observe, policy: HoldAll, changed: make(chan struct{}),
		entrances: map[Target][]Entrance{}, doubts: map[Target]chan struct{}{},
		accepted: map[*trackedConn]bool{}, connections: map[Link]int{}, pool: map[route][]*pooled{},
		lost: map[callKey]bool{}, pending: map[Link]bool{}, overtaking: map[Link][]<-chan struct{}{},
	}
	n.life, n.end = context.WithCancel(context.Background())
	return n
}

// Dial returns a connection that bypasses the links, and closes with the network.
func (n *Network) Dial(target Target, options ...grpc.DialOption) (*grpc.ClientConn, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.closed {
		return nil, errors.New("the run is over")
	}
	dial := func(ctx context.Context, _ string) (net.Conn, error) { return n.dial(ctx, target) }
	options = append(options, grpc.WithContextDialer(dial), grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithStaticStreamWindowSize(windowBytes), grpc.WithStaticConnWindowSize(windowBytes),
		grpc.WithReadBufferSize(bufferBytes), grpc.WithWriteBufferSize(bufferBytes),
		grpc.WithNoProxy(), grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessageBytes)))
	conn, err := grpc.NewClient("passthrough:///"+target.Address, options...)
	if err == nil {
		n.conns = append(n.conns, conn)
	}
	return conn, err
}

// Set replaces the policy. Call it again whenever the policy would open a link.
func (n *Network) Set(policy Policy) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.policy = policy
	close(n.changed)
	n.changed = make(chan struct{})
}

// carry waits until a message that arrived at some time may be delivered.
func (n *Network) carry(ctx context.Context, message *Message, arrived time.Time) error {
	link := message.Link
	n.mu.Lock()
	delay := n.policy.Delay
	n.mu.Unlock()
	if delay != nil && delay(link) > 0 {
		select {
		case <-time.After(time.Until(arrived.Add(delay(link)))):
		case <-ctx.Done():
		}
	}
	return n.pass(ctx, link, message)
}

// pass waits until a link is open.
func (n *Network) pass(ctx context.Context, link Link, message *Message) error {
	for ctx.Err() == nil {
		n.mu.Lock()
		state, changed := n.policy.State(link, message), n.changed
		n.mu.Unlock()
		switch state {
		case faults.Open:
			return nil
		case faults.Down:
			return errUnreachable
		case faults.Held:
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return status.FromContextError(ctx.Err()).Err()
}

// Close ends all calls and connections.
func (n *Network) Close() {
	n.end()
	n.Cut(func(Link) bool { return true })
	n.serving.Wait()
	n.mu.Lock()
	conns := n.conns
	n.closed = true
	n.mu.Unlock()
	for _, conn := range conns {
		_ = conn.Close()
	}
}

// Wake has the held messages ask the policy again.
func (n *Network) Wake() {
	n.mu.Lock()
	defer n.mu.Unlock()
	close(n.changed)
	n.changed = make(chan struct{})
}
