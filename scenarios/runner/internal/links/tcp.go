package links

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
)

// chunkBytes is the most that counts as one message of a link that is not gRPC.
const chunkBytes = 64 << 10

func (n *Network) serveTCP(listener trackingListener) {
	for {
		caller, err := listener.Accept()
		if err != nil {
			return
		}
		address, _ := caller.LocalAddr().(routedAddress)
		c := &call{network: n, link: address.route.Link, method: "tcp/" + listener.entrance.Protocol}
		n.serving.Go(func() { c.forwardTCP(caller, address.route.target) })
	}
}

func (c *call) forwardTCP(caller net.Conn, target Target) {
	n := c.network
	ctx, hangUp := context.WithCancel(n.life)
	defer hangUp()
	context.AfterFunc(ctx, func() { _ = caller.Close() })
	connected := n.Trace(c.link)
	err := n.pass(ctx, c.link, nil)
	if err != nil {
		return
	}
	connected()
	callee, err := n.dial(ctx, target)
	if err != nil {
		return
	}
	context.AfterFunc(ctx, func() { _ = callee.Close() })
	n.notePending(c.link, false)
	var both sync.WaitGroup
	pump := func(from, to net.Conn, message Message) {
		err := c.pump(ctx, from, to, message)
		if err != nil {
			hangUp()
		}
	}
	both.Go(func() { pump(caller, callee, Message{Link: c.link, Method: c.method}) })
	pump(callee, caller, Message{Link: reverse(c.link), Method: c.method, Response: true})
	both.Wait()
}

// pump forwards one direction. Its end waits for the link as a message does, since it tells the receiver something.
func (c *call) pump(ctx context.Context, from, to net.Conn, message Message) error {
	buffer := make([]byte, chunkBytes)
	read := Delayed(ctx, c.network.Jitter, func() ([]byte, error) {
		size, err := from.Read(buffer)
		return append([]byte(nil), buffer[:size]...), err
	})
	for {
		chunk, ended := read()
		if ended != nil {
			return c.endTCP(ctx, to, message.Link, ended)
		}
		message.Payload = chunk
		arrived := c.arrive(ctx, message)
		err := c.carry(ctx, arrived)
		if err != nil {
			return err
		}
		arrived.delivered()
		_, err = to.Write(chunk)
		if err != nil {
			return err
		}
	}
}

func (c *call) endTCP(ctx context.Context, to net.Conn, link Link, ended error) error {
	if errors.Is(ended, net.ErrClosed) {
		return ended
	}
	told := c.network.Trace(link)
	err := c.network.pass(ctx, link, nil)
	if err != nil {
		return err
	}
	told()
	if !errors.Is(ended, io.EOF) {
		return ended
	}
	return closeWrite(to)
}

func closeWrite(conn net.Conn) error {
	tracked, isTracked := conn.(*trackedConn)
	if isTracked {
		conn = tracked.Conn
	}
	tcp, isTCP := conn.(*net.TCPConn)
	if !isTCP {
		return errors.ErrUnsupported
	}
	return tcp.CloseWrite()
}
