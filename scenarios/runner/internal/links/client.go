package links

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/stats"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

// Client returns a link for one of the harness's own clients. It is held and observed as a routed
// link is, without the extra hop.
func (n *Network) Client(link Link, target Target) grpc.ClientConnInterface {
	return clientLink{n, link, target}
}

type clientLink struct {
	network *Network
	Link
	target Target
}

// clientError says how far a failed call has got. It keeps the status of its cause.
type clientError struct {
	error
	neverArrived, fromCallee bool
}

func (e clientError) GRPCStatus() *status.Status {
	return status.Convert(e.error)
}

// NeverArrived says that a client's call failed before its server could see it.
func NeverArrived(err error) bool {
	var failure clientError
	return errors.As(err, &failure) && failure.neverArrived
}

// IsFromCallee says that a server has itself ended a client's call with this error. A broken connection
// gives the same codes, but says nothing of what the server did.
func IsFromCallee(err error) bool {
	var failure clientError
	return errors.As(err, &failure) && failure.fromCallee
}

func (l clientLink) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	delivered, err := l.carry(ctx, Message{Link: l.Link, Method: method}, request)
	if err != nil {
		return clientError{error: err, neverArrived: true}
	}
	l.network.notePending(l.Link, true)
	shared, giveBack := l.network.borrow(route{target: l.target})
	defer giveBack()
	conn, err := shared.dial()
	if err == nil {
		connect(ctx, conn)
		delivered()
	}
	l.network.notePending(l.Link, false)
	if err != nil {
		return err
	}
	var callee peer.Peer
	var hasStatus atomic.Bool
	err = conn.Invoke(context.WithValue(ctx, statusWatcher{}, &hasStatus), method, request, reply, append(options, grpc.Peer(&callee))...)
	if err != nil {
		return clientError{error: err, neverArrived: callee.Addr == nil && status.Code(err) == codes.Unavailable, fromCallee: hasStatus.Load()}
	}
	err = l.network.Jitter.Wait(ctx)
	if err != nil {
		return err
	}
	delivered, err = l.carry(ctx, Message{Link: reverse(l.Link), Method: method, Response: true}, reply)
	if err == nil {
		delivered()
	}
	return err
}

// statusWatcher sets the flag in a call's context when the callee's own status arrives, with or without headers before it.
type statusWatcher struct{}

func (statusWatcher) HandleRPC(ctx context.Context, event stats.RPCStats) {
	hasStatus, isWatched := ctx.Value(statusWatcher{}).(*atomic.Bool)
	_, isStatus := event.(*stats.InTrailer)
	if isWatched && isStatus {
		hasStatus.Store(true)
	}
}

func (statusWatcher) TagRPC(ctx context.Context, _ *stats.RPCTagInfo) context.Context   { return ctx }
func (statusWatcher) TagConn(ctx context.Context, _ *stats.ConnTagInfo) context.Context { return ctx }
func (statusWatcher) HandleConn(context.Context, stats.ConnStats)                       {}

// connect waits until a connection is made or has failed. Meanwhile the server sleeps, and would seem to be done.
func connect(ctx context.Context, conn *grpc.ClientConn) {
	for state := conn.GetState(); state == connectivity.Idle || state == connectivity.Connecting; state = conn.GetState() {
		conn.Connect()
		if !conn.WaitForStateChange(ctx, state) {
			return
		}
	}
}

// carry returns once a message may be delivered.
func (l clientLink) carry(ctx context.Context, message Message, content any) (delivered func(), err error) {
	typed, ok := content.(proto.Message)
	if !ok {
		return nil, fmt.Errorf("cannot send a %T", content)
	}
	message.Payload, err = proto.Marshal(typed)
	if err != nil {
		return nil, err
	}
	delivered = l.network.observe(message)
	return delivered, l.network.carry(ctx, &message, time.Now())
}

func (clientLink) NewStream(context.Context, *grpc.StreamDesc, string, ...grpc.CallOption) (grpc.ClientStream, error) {
	return nil, status.Error(codes.Unimplemented, "the harness's clients make unary calls only")
}
