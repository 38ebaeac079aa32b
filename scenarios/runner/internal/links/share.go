package links

import (
	"context"
	"net"
)

// Share lets several senders use one listener. It returns a listener for each, to be routed. A
// connection whose sender cannot be told is closed.
func (n *Network) Share(listener net.Listener, senders []string, senderOf func(net.Conn) string) map[string]net.Listener {
	shares, listeners := map[string]*share{}, map[string]net.Listener{}
	for _, sender := range senders {
		s := &share{address: listener.Addr(), conns: make(chan net.Conn)}
		s.life, s.end = context.WithCancel(n.life)
		shares[sender], listeners[sender] = s, s
	}
	context.AfterFunc(n.life, func() { _ = listener.Close() })
	n.serving.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			n.serving.Go(func() { shares[senderOf(conn)].offer(conn) })
		}
	})
	return listeners
}

type share struct {
	address net.Addr
	conns   chan net.Conn
	life    context.Context
	end     context.CancelFunc
}

func (s *share) offer(conn net.Conn) {
	if s == nil {
		_ = conn.Close()
		return
	}
	select {
	case s.conns <- conn:
	case <-s.life.Done():
		_ = conn.Close()
	}
}

func (s *share) Accept() (net.Conn, error) {
	select {
	case conn := <-s.conns:
		return conn, nil
	case <-s.life.Done():
		return nil, net.ErrClosed
	}
}

func (s *share) Close() error {
	s.end()
	return nil
}

func (s *share) Addr() net.Addr {
	return s.address
}
