package shell

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/internal/channel"
	"github.com/boneyard/boneyard/system/internal/channel/channelpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/wallclock"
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
	// retrying lets one failed call wait at a time, so that those to a dead server do not add up.
	retrying chan struct{}
	// answered is closed and replaced when a call succeeds. It is guarded by the node's lock.
	answered chan struct{}
}

func (n *Node) peer(id string) *peer {
	if n.peers[id] == nil {
		n.peers[id] = &peer{
			node: n, id: id, sender: channel.Sender{From: n.config.ID, Life: rand.Uint64()}, queued: make(chan struct{}, 1),
			retrying: make(chan struct{}, 1), answered: make(chan struct{}),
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
	p.startPump.Do(func() { go Retry(p.node.life, p.connect) })
	select {
	case p.queued <- struct{}{}:
	default:
	}
}

func (p *peer) connect() error {
	err := p.pump()
	if watcher, watches := p.node.config.Core.(machine.PeerWatcher); watches && status.Code(err) == codes.Unavailable {
		p.node.step(func(out *machine.Outbox) { watcher.PeerDown(p.id, out) })
	}
	return err
}

// pump writes frames to one stream until it breaks.
func (p *peer) pump() error {
	conn, err := p.dial()
	if err != nil {
		return err
	}
	ctx, broken := context.WithCancelCause(p.node.life)
	defer broken(nil)
	p.node.whenAwake(p.sender.Rewind)
	stream, err := channelpb.NewChannelClient(conn).Connect(ctx, grpc.WaitForReady(false))
	if err != nil {
		return err
	}
	go func() {
		receipt, err := stream.Recv()
		for ; err == nil; receipt, err = stream.Recv() {
			p.node.whenAwake(func() { p.sender.Confirm(receipt) })
		}
		broken(err)
	}()
	for {
		var frame *channelpb.Frame
		p.node.whenAwake(func() { frame = p.sender.Next() })
		// If sending fails, receiving says why.
		if frame != nil && stream.Send(frame) == nil {
			continue
		}
		select {
		case <-p.queued:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (p *peer) call(request proto.Message) {
	n := p.node
	for pause := firstRetry; n.life.Err() == nil; pause = min(2*pause, lastRetry) {
		var answered <-chan struct{}
		n.whenAwake(func() { answered = p.answered })
		if reply, err := p.invoke(request); err == nil {
			n.step(func(out *machine.Outbox) {
				close(p.answered)
				p.answered = make(chan struct{})
				n.config.Core.Receive(p.id, reply, out)
			})
			return
		}
		select {
		case p.retrying <- struct{}{}:
			wallclock.SleepUntil(n.life, time.Now().Add(pause))
			<-p.retrying
		case <-answered:
		}
	}
}

func (p *peer) invoke(request proto.Message) (proto.Message, error) {
	conn, err := p.dial()
	if err != nil {
		return nil, err
	}
	return p.node.config.Invoke(p.node.life, conn, request)
}

type senderLife struct {
	id   string
	life uint64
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
		if s.node.Failed() {
			return errFailed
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
		sender := senderLife{frame.From, frame.Life}
		if n.receivers[sender] == nil {
			n.receivers[sender] = channel.NewReceiver(frame)
		}
		fresh, due := n.receivers[sender].Take(frame)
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
