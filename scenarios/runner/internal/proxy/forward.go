package proxy

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios/runner/internal/jitter"
)

// call is one forwarded call. Each is treated as a two-way stream, which covers the other kinds.
type call struct {
	network *Network
	link    Link
	method  string
	caller  grpc.ServerStream
	callee  grpc.ClientStream
	request atomic.Pointer[[]byte]
}

func (n *Network) forward(_ any, caller grpc.ServerStream) (err error) {
	ctx, cancel := context.WithCancel(caller.Context())
	defer cancel()
	origin, _ := peer.FromContext(ctx)
	n.mu.Lock()
	route := n.routes[origin.LocalAddr.String()]
	n.mu.Unlock()
	c := &call{network: n, link: route.Link, caller: caller}
	c.method, _ = grpc.MethodFromServerStream(caller)
	n.notePending(c.link, true)
	defer func() {
		if refused := status.Code(err) == codes.Unavailable; refused || c.callee == nil {
			n.notePending(c.link, refused)
		}
	}()

	// Requests are read while the call is held, so that they are seen when they are sent.
	requests := make(chan arrival, readAhead)
	go func() {
		defer close(requests)
		if err := c.readRequests(ctx, requests); !errors.Is(err, io.EOF) {
			cancel()
		}
	}()
	ended, err := n.awaitLink(ctx, c.link)
	defer ended()
	if err != nil {
		return err
	}
	shared, giveBack := n.borrow(route)
	defer giveBack()
	conn, err := shared.dial()
	if err != nil {
		return status.Error(codes.Unavailable, err.Error())
	}
	headers, _ := metadata.FromIncomingContext(ctx)
	delete(headers, "grpc-accept-encoding")
	c.callee, err = conn.NewStream(metadata.NewOutgoingContext(ctx, headers),
		&grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, c.method, encodedAs(ctx)...)
	if err != nil {
		return err
	}
	n.notePending(c.link, false)
	go func() {
		if c.writeRequests(ctx, requests) != nil {
			// A message must never go missing from a stream that goes on.
			n.Cut(func(link Link) bool { return link == c.link && ctx.Err() == nil })
		}
	}()
	return c.relayResponses(ctx)
}

// readAhead bounds the requests that one held call keeps here. More wait in the sender.
const readAhead = 64

type arrival struct {
	payload   []byte
	at        time.Time
	delivered func()
}

// receiver returns what reads the next message of one end of the call.
func (c *call) receiver(ctx context.Context, end interface{ RecvMsg(any) error }) func() ([]byte, error) {
	return jitter.Stream(ctx, c.network.Jitter, func() (payload []byte, err error) {
		err = end.RecvMsg(&payload)
		return payload, err
	})
}

func (c *call) readRequests(ctx context.Context, requests chan<- arrival) error {
	for receive := c.receiver(ctx, c.caller); ; {
		payload, err := receive()
		if err != nil {
			return err
		}
		c.request.CompareAndSwap(nil, &payload)
		select {
		case requests <- arrival{payload, time.Now(), c.network.observe(Message{Link: c.link, Method: c.method, Payload: payload})}:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// writeRequests does not hold the end of the requests, without which a unary one is not served.
func (c *call) writeRequests(ctx context.Context, requests <-chan arrival) error {
	for request := range requests {
		if err := c.network.carry(ctx, c.link, request.at); err != nil {
			return err
		}
		request.delivered()
		// If this fails the call has ended, and relayResponses says how.
		_ = c.callee.SendMsg(&request.payload)
	}
	if ctx.Err() == nil {
		_ = c.callee.CloseSend()
	}
	return nil
}

func (c *call) relayResponses(ctx context.Context) error {
	back := c.link.Reverse()
	if headers, _ := c.callee.Header(); headers != nil {
		// Headers carry no protocol step, and a caller may wait for them before it sends.
		delete(headers, "grpc-accept-encoding")
		if err := c.caller.SendHeader(headers); err != nil {
			return err
		}
	}
	receive := c.receiver(ctx, c.callee)
	for answered := false; ; answered = true {
		payload, ended := receive()
		if ended != nil {
			if ctx.Err() != nil {
				return status.FromContextError(ctx.Err()).Err()
			}
			c.caller.SetTrailer(c.callee.Trailer())
			if errors.Is(ended, io.EOF) {
				ended = nil
			}
			// A unary reply counts only with its status, so the two go together.
			if answered && ended == nil {
				return nil
			}
			return cmp.Or(c.network.pass(ctx, back, false), ended)
		}
		message := Message{Link: back, Method: c.method, Response: true, Payload: payload}
		if request := c.request.Load(); request != nil {
			message.Request = *request
		}
		delivered := c.network.observe(message)
		if err := c.network.carry(ctx, back, time.Now()); err != nil {
			return err
		}
		delivered()
		if err := c.caller.SendMsg(&payload); err != nil {
			return err
		}
	}
}
