// Package proxy stands on every link of a run. It forwards any gRPC call without knowing its types,
// shows each message to an observer, and holds or breaks links on demand.
package proxy

import (
	"context"
	"errors"
	"net"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios/runner/internal/ports"
)

const maxMessageBytes = 64 << 20

// Link is one direction between two processes.
type Link struct {
	From, To string
}

// Reverse is the direction in which responses go.
func (l Link) Reverse() Link {
	return Link{From: l.To, To: l.From}
}

// State says what a link does with messages.
type State int

const (
	// Held links keep messages until they open.
	Held State = iota
	// Open links deliver.
	Open
	// Down links end calls with UNAVAILABLE, as a missing server does.
	Down
)

// Message is a gRPC message that has reached the proxy.
type Message struct {
	Link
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
	observe Observer
	server  *grpc.Server
	serving sync.WaitGroup

	mu      sync.Mutex
	stateOf func(Link) State
	// changed is closed and replaced whenever stateOf is.
	changed chan struct{}
	// routes holds the links by the address that their sender dials.
	routes   map[string]*route
	accepted map[net.Conn]bool
	conns    []*grpc.ClientConn
	closed   bool
}

type route struct {
	Link
	// Each link has its own connection, since servers limit the open calls on one.
	dial func() (*grpc.ClientConn, error)
}

// New returns a network without links.
func New(observe Observer) *Network {
	n := &Network{
		observe: observe, stateOf: func(Link) State { return Held }, changed: make(chan struct{}),
		routes: map[string]*route{}, accepted: map[net.Conn]bool{},
	}
	n.server = grpc.NewServer(
		grpc.ForceServerCodecV2(rawCodec{}), grpc.UnknownServiceHandler(n.forward), grpc.MaxRecvMsgSize(maxMessageBytes),
		// A submission may ping as often as its own servers allow.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 1, PermitWithoutStream: true}))
	return n
}

// Route opens a listener for a link to the server at target, and returns its address.
func (n *Network) Route(link Link, target string) (string, error) {
	listener, err := net.Listen("tcp4", net.JoinHostPort(ports.Host, "0"))
	if err != nil {
		return "", err
	}
	address := listener.Addr().String()
	n.mu.Lock()
	n.routes[address] = n.newRoute(link, target)
	n.mu.Unlock()
	n.serving.Go(func() { _ = n.server.Serve(trackingListener{listener, n}) })
	return address, nil
}

func (n *Network) newRoute(link Link, target string) *route {
	return &route{Link: link, dial: sync.OnceValues(func() (*grpc.ClientConn, error) { return n.Dial(target) })}
}

// Dial returns a connection that bypasses the links, and closes with the network.
func (n *Network) Dial(target string) (*grpc.ClientConn, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.closed {
		return nil, errors.New("the run is over")
	}
	conn, err := grpc.NewClient("passthrough:///"+target, grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithNoProxy(), grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessageBytes)))
	if err == nil {
		n.conns = append(n.conns, conn)
	}
	return conn, err
}

// Set gives every link a new state. The function must not change its answers afterwards.
func (n *Network) Set(stateOf func(Link) State) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.stateOf = stateOf
	close(n.changed)
	n.changed = make(chan struct{})
}

// pass waits until a link is open.
func (n *Network) pass(ctx context.Context, link Link) error {
	for ctx.Err() == nil {
		n.mu.Lock()
		stateOf, changed := n.stateOf, n.changed
		n.mu.Unlock()
		switch stateOf(link) {
		case Open:
			return nil
		case Down:
			return status.Error(codes.Unavailable, "the server is not running")
		case Held:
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
	n.server.Stop()
	n.serving.Wait()
	n.mu.Lock()
	conns := n.conns
	n.closed = true
	n.mu.Unlock()
	for _, conn := range conns {
		_ = conn.Close()
	}
}
