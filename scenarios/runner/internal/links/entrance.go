package links

import (
	"context"
	"net"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/keepalive"
)

const (
	// A server that does not listen is tried again after this fraction of the time so far, and after slowestLook at most.
	looksPerWait = 16
	slowestLook  = 10 * time.Millisecond
)

// Entrance is the address at which senders find a receiver. It takes connections exactly while its Target does.
type Entrance struct {
	// Link has no sender if several share the address. SenderOf then names the one of a connection, or gives "" to refuse it.
	Link     Link
	SenderOf func(net.Conn) string
	// At is in the sender's network.
	At, Target Target
	// Protocol names one that is not gRPC. Whatever one read gives is then a message.
	Protocol string
}

// Route adds an entrance. It stays shut until its target is followed.
func (n *Network) Route(entrance Entrance) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.entrances[entrance.Target] = append(n.entrances[entrance.Target], entrance)
}

// Following keeps the entrances of one port of a running server in step with that port.
type Following struct {
	// Listening is closed when they first open.
	Listening chan struct{}
	// Stop shuts them for good. It does not wait, so it may be called under the network's lock.
	Stop func()
	// Stopped is closed once they are shut.
	Stopped chan struct{}
}

// Follow begins when a server is started. An address that cannot be opened goes to Fail.
func (n *Network) Follow(target Target) *Following {
	ctx, stop := context.WithCancel(n.life)
	f := &Following{Listening: make(chan struct{}), Stop: stop, Stopped: make(chan struct{})}
	doubts := make(chan struct{}, 1)
	n.mu.Lock()
	n.doubts[target] = doubts
	entrances := n.entrances[target]
	n.mu.Unlock()
	announce := sync.OnceFunc(func() { close(f.Listening) })
	n.serving.Go(func() {
		defer close(f.Stopped)
		for awaitListener(ctx, target) {
			shut := n.open(entrances)
			announce()
			awaitLoss(ctx, target, doubts)
			shut()
		}
	})
	return f
}

// Listens tries to connect.
func (t Target) Listens(ctx context.Context) bool {
	conn, err := t.Dial(ctx, t.Address)
	if err == nil {
		_ = conn.Close()
	}
	return err == nil
}

func awaitListener(ctx context.Context, target Target) bool {
	for began := time.Now(); ctx.Err() == nil; {
		if target.Listens(ctx) {
			return true
		}
		time.Sleep(min(time.Millisecond+time.Since(began)/looksPerWait, slowestLook))
	}
	return false
}

// awaitLoss looks again only when it has a reason, since a server may count its connections.
func awaitLoss(ctx context.Context, target Target, doubts <-chan struct{}) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-doubts:
		}
		if !target.Listens(ctx) {
			return
		}
	}
}

// dial connects the proxy to a server. A connection that fails or ends may mean that the server no longer listens.
func (n *Network) dial(ctx context.Context, target Target) (net.Conn, error) {
	doubt := func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		select {
		case n.doubts[target] <- struct{}{}:
		default:
		}
	}
	conn, err := target.Dial(ctx, target.Address)
	if err != nil {
		doubt()
		return nil, err
	}
	return &trackedConn{Conn: conn, onClose: doubt}, nil
}

// open serves some entrances. Shutting them lets a reply that is already under way arrive.
func (n *Network) open(entrances []Entrance) (shut func()) {
	server := grpc.NewServer(
		grpc.ForceServerCodecV2(rawCodec{}), grpc.UnknownServiceHandler(n.forward), grpc.MaxRecvMsgSize(maxMessageBytes),
		grpc.StaticStreamWindowSize(windowBytes), grpc.StaticConnWindowSize(windowBytes),
		grpc.ReadBufferSize(bufferBytes), grpc.WriteBufferSize(bufferBytes),
		// A submission may ping as often as its own servers allow.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 1, PermitWithoutStream: true}))
	var listeners []net.Listener
	for _, entrance := range entrances {
		listener, err := entrance.At.Listen(entrance.At.Address)
		if err != nil {
			n.Fail(err)
			continue
		}
		listeners = append(listeners, listener)
		tracking := trackingListener{Listener: listener, network: n, entrance: entrance}
		if entrance.Protocol == "" {
			n.serving.Go(func() { _ = server.Serve(tracking) })
		} else {
			n.serving.Go(func() { n.serveTCP(tracking) })
		}
	}
	return func() {
		for _, listener := range listeners {
			_ = listener.Close()
		}
		if n.life.Err() != nil {
			server.Stop()
			return
		}
		n.serving.Go(server.GracefulStop)
	}
}
