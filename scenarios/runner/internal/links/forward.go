package links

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
)

// call is one forwarded call. Each is treated as a two-way stream, which covers the other kinds.
type call struct {
	network *Network
	link    Link
	method  string
	caller  grpc.ServerStream
	callee  grpc.ClientStream
	request atomic.Pointer[[]byte]
	// responses reads the callee's next message.
	responses func() ([]byte, error)
	// ended is set once it has no more.
	ended bool
}

func (n *Network) forward(_ any, caller grpc.ServerStream) (err error) {
	origin, _ := peer.FromContext(caller.Context())
	address, _ := origin.LocalAddr.(routedAddress)
	route := address.route
	c := &call{network: n, link: route.Link, caller: caller}
	ctx, cancel := c.context()
	defer cancel()
	started := n.Trace(c.link)
	c.method, _ = grpc.MethodFromServerStream(caller)
	n.notePending(c.link, true)
	defer func() {
		refused := status.Code(err) == codes.Unavailable
		if refused || c.callee == nil {
			n.notePending(c.link, refused)
		}
	}()

	// Requests are read while the call is held, so that they are seen when they are sent.
	requests := make(chan arrival, readAhead)
	go func() {
		defer close(requests)
		err := c.readRequests(ctx, requests)
		if !errors.Is(err, io.EOF) && !n.Lingers(c.link) {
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
	started()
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
			cancel()
		}
	}()
	c.responses = c.receiver(ctx, c.callee)
	err = c.relayResponses(ctx)
	if err != nil && !c.ended {
		c.outliveCaller(ctx)
	}
	return err
}

// readAhead bounds the requests that one held call keeps here. More wait in the sender.
const readAhead = 64

// arrival is a message between the proxy's two ends.
type arrival struct {
	Message
	at   time.Time
	turn *ticket
	// observed and traced are called on its delivery.
	observed, traced func()
}

func (c *call) arrive(ctx context.Context, m Message) arrival {
	n := c.network
	m.Number = int(n.arrived.Add(1))
	return arrival{Message: m, at: time.Now(), traced: n.Trace(m.Link), turn: n.Gate.enter(ctx, m.Link), observed: n.observe(m)}
}

// carry returns when a message may be delivered.
func (c *call) carry(ctx context.Context, a arrival) error {
	defer a.turn.leave()
	err := a.turn.wait(ctx, c.network)
	if err != nil {
		return err
	}
	return c.network.carry(ctx, &a.Message, a.at)
}

func (a arrival) delivered() {
	a.traced()
	a.observed()
}

// receiver returns what reads the next message of one end of the call.
func (c *call) receiver(ctx context.Context, end interface{ RecvMsg(any) error }) func() ([]byte, error) {
	return Delayed(ctx, c.network.Jitter, func() (payload []byte, err error) {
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
		case requests <- c.arrive(ctx, Message{Link: c.link, Method: c.method, Payload: payload}):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// writeRequests does not hold the end of the requests, without which a unary one is not served.
func (c *call) writeRequests(ctx context.Context, requests <-chan arrival) error {
	for request := range requests {
		err := c.carry(ctx, request)
		if err != nil {
			return err
		}
		request.delivered()
		// If this fails the call has ended, and relayResponses says how.
		_ = c.callee.SendMsg(&request.Payload)
	}
	if ctx.Err() == nil {
		_ = c.callee.CloseSend()
	}
	return nil
}

func (c *call) relayResponses(ctx context.Context) error {
	back := reverse(c.link)
	headers, _ := c.callee.Header()
	if headers != nil {
		// Headers carry no protocol step, and a caller may wait for them before it sends.
		delete(headers, "grpc-accept-encoding")
		c.network.Trace(back)()
		err := c.caller.SendHeader(headers)
		if err != nil {
			return err
		}
	}
	for answered := false; ; answered = true {
		payload, ended := c.responses()
		if ended != nil {
			c.ended = true
			return c.relayEnd(ctx, ended, answered)
		}
		message := Message{Link: back, Method: c.method, Response: true, Payload: payload}
		request := c.request.Load()
		if request != nil {
			message.Request = *request
		}
		response := c.arrive(ctx, message)
		err := c.carry(ctx, response)
		if err != nil {
			return err
		}
		if c.losesReply(message.Request) {
			return status.Error(codes.Unavailable, "the reply was lost")
		}
		response.delivered()
		err = c.caller.SendMsg(&payload)
		if err != nil {
			return err
		}
	}
}

// relayEnd gives the status with which the call ends.
func (c *call) relayEnd(ctx context.Context, ended error, answered bool) error {
	if ctx.Err() != nil {
		return status.FromContextError(ctx.Err()).Err()
	}
	defer c.network.Trace(reverse(c.link))()
	c.caller.SetTrailer(c.callee.Trailer())
	if errors.Is(ended, io.EOF) {
		ended = nil
	}
	// A unary reply counts only with its status, so the two go together.
	if answered && ended == nil {
		return nil
	}
	return cmp.Or(c.network.pass(ctx, reverse(c.link), nil), ended)
}
