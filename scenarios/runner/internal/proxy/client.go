package proxy

import (
	"context"
	"fmt"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
)

// Client returns a link for one of the harness's own clients. It is held and observed as a routed
// link is, without the extra hop.
func (n *Network) Client(link Link, target string) grpc.ClientConnInterface {
	return clientLink{n, link, target}
}

type clientLink struct {
	network *Network
	Link
	target string
}

func (l clientLink) Invoke(ctx context.Context, method string, request, reply any, options ...grpc.CallOption) error {
	if err := l.carry(ctx, Message{Link: l.Link, Method: method}, request); err != nil {
		return err
	}
	shared, giveBack := l.network.borrow(route{target: l.target})
	defer giveBack()
	conn, err := shared.dial()
	if err != nil {
		return err
	}
	if err := conn.Invoke(ctx, method, request, reply, options...); err != nil {
		return err
	}
	if err := l.network.Jitter.Wait(ctx); err != nil {
		return err
	}
	return l.carry(ctx, Message{Link: l.Reverse(), Method: method, Response: true}, reply)
}

func (l clientLink) carry(ctx context.Context, message Message, content any) error {
	typed, ok := content.(proto.Message)
	if !ok {
		return fmt.Errorf("cannot send a %T", content)
	}
	var err error
	if message.Payload, err = proto.Marshal(typed); err != nil {
		return err
	}
	delivered := l.network.observe(message)
	if err := l.network.carry(ctx, message.Link, time.Now()); err != nil {
		return err
	}
	delivered()
	return nil
}

func (clientLink) NewStream(context.Context, *grpc.StreamDesc, string, ...grpc.CallOption) (grpc.ClientStream, error) {
	return nil, status.Error(codes.Unimplemented, "the harness's clients make unary calls only")
}
