package proxy

import (
	"maps"
	"net"
	"slices"
)

// Cut closes every connection that a server has made. What was held on them is lost.
func (n *Network) Cut() {
	n.mu.Lock()
	conns := slices.Collect(maps.Keys(n.accepted))
	n.mu.Unlock()
	for _, conn := range conns {
		_ = conn.Close()
	}
}

type trackingListener struct {
	net.Listener
	network *Network
}

func (l trackingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	tracked := &trackedConn{conn, l.network}
	l.network.mu.Lock()
	defer l.network.mu.Unlock()
	l.network.accepted[tracked] = true
	return tracked, nil
}

type trackedConn struct {
	net.Conn
	network *Network
}

func (c *trackedConn) Close() error {
	c.network.mu.Lock()
	delete(c.network.accepted, c)
	c.network.mu.Unlock()
	return c.Conn.Close()
}
