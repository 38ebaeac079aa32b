package shell

import (
	"context"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/internal/channel"
	"github.com/boneyard/boneyard/system/internal/channel/channelpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// peer is the way to one other server.
type peer struct {
	node *Node
	id   string
	dial func() (*grpc.ClientConn, error)
	// sender is guarded by the node's lock.
	sender    channel.Sender
	queued    chan struct{}
	startPump sync.Once
}

func (n *Node) peer(id string) *peer {
	if n.peers[id] == nil {
		n.peers[id] = &peer{
			node: n, id: id, sender: channel.Sender{From: n.config.ID}, queued: make(chan struct{}, 1),
			dial: sync.OnceValues(func() (*grpc.ClientConn, error) {
				conn, err := Dial(n.config.Addresses[id])
				if err == nil {
					context.AfterFunc(n.life, func() { _ = conn.Close() })
				}
				return conn, err
			}),
		}
	}
	return n.peers[id]
}

func (p *peer) queue(message proto.Message) {
	p.sender.Queue(machine.Pack(message))
	p.startPump.Do(func() { go Retry(p.node.life, p.pump) })
	select {
	case p.queued <- struct{}{}:
	default:
	}
}

// pump writes frames to one stream until it breaks.
func (p *peer) pump() error {
	conn, err := p.dial()
	if err != nil {
		return err
	}
	ctx, broken := context.WithCancel(p.node.life)
	defer broken()
	p.node.whenAwake(p.sender.Rewind)
	stream, err := channelpb.NewChannelClient(conn).Connect(ctx)
	if err != nil {
		return err
	}
	go func() {
		defer broken()
		for receipt, err := stream.Recv(); err == nil; receipt, err = stream.Recv() {
			p.node.whenAwake(func() { p.sender.Confirm(receipt) })
		}
	}()
	for {
		var frame *channelpb.Frame
		p.node.whenAwake(func() { frame = p.sender.Next() })
		if frame != nil {
			if err := stream.Send(frame); err != nil {
				return err
			}
			continue
		}
		select {
		case <-p.queued:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (p *peer) call(request proto.Message) {
	n := p.node
	Retry(n.life, func() error {
		conn, err := p.dial()
		if err != nil {
			return err
		}
		n.whenAwake(func() {})
		reply, err := n.config.Invoke(n.life, conn, request)
		if err == nil {
			n.step(func(out *machine.Outbox) { n.config.Core.Receive(p.id, reply, out) })
		}
		return err
	})
}

type channelService struct {
	channelpb.UnimplementedChannelServer
	node *Node
}

func (s channelService) Connect(stream channelpb.Channel_ConnectServer) error {
	for {
		frame, err := stream.Recv()
		if err != nil {
			return err
		}
		if receipt := s.node.receive(frame); receipt != nil {
			if err := stream.Send(receipt); err != nil {
				return err
			}
		}
	}
}

func (n *Node) receive(frame *channelpb.Frame) (receipt *channelpb.Receipt) {
	n.step(func(out *machine.Outbox) {
		if n.config.Addresses[frame.From] == "" {
			return
		}
		if n.receivers[frame.From] == nil {
			n.receivers[frame.From] = &channel.Receiver{}
		}
		fresh, due := n.receivers[frame.From].Take(frame)
		receipt = due
		for _, packed := range fresh {
			message, err := packed.UnmarshalNew()
			if err != nil {
				out.Notef("skipping an unreadable message from %s: %v", frame.From, err)
				continue
			}
			n.config.Core.Receive(frame.From, message, out)
		}
	})
	return receipt
}
