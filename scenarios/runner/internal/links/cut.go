package links

import (
	"maps"
	"net"
	"slices"
)

// Cut closes the connections that servers have made on some links. What was held on them is lost.
func (n *Network) Cut(chosen func(Link) bool) {
	n.mu.Lock()
	conns := slices.DeleteFunc(slices.Collect(maps.Keys(n.accepted)), func(conn net.Conn) bool { return !chosen(n.accepted[conn]) })
	n.mu.Unlock()
	for _, conn := range conns {
		_ = conn.Close()
	}
}

type trackingListener struct {
	net.Listener
	network *Network
	route   route
}

func (l trackingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	tracked := &trackedConn{conn, l.network, l.route}
	l.network.mu.Lock()
	defer l.network.mu.Unlock()
	l.network.accepted[tracked] = l.route.Link
	// The sender sleeps until the handshake is done, and then makes its call.
	l.network.pending[l.route.Link] = true
	return tracked, nil
}

type trackedConn struct {
	net.Conn
	network *Network
	route   route
}

// routedAddress lets a call find its route. The address alone cannot, since isolated servers all use the same.
type routedAddress struct {
	net.Addr
	route route
}

func (c *trackedConn) LocalAddr() net.Addr {
	return routedAddress{c.Conn.LocalAddr(), c.route}
}

func (c *trackedConn) Close() error {
	c.network.mu.Lock()
	delete(c.network.accepted, c)
	c.network.mu.Unlock()
	return c.Conn.Close()
}
