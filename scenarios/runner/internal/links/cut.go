package links

import (
	"maps"
	"net"
	"slices"
)

// Cut closes the connections that servers have made on some links. What was held on them is lost.
func (n *Network) Cut(chosen func(Link) bool) {
	n.mu.Lock()
	conns := slices.DeleteFunc(slices.Collect(maps.Keys(n.accepted)), func(conn *trackedConn) bool { return !chosen(conn.route.Link) })
	n.mu.Unlock()
	for _, conn := range conns {
		_ = conn.Close()
	}
}

// Connections counts those that a link has had so far.
func (n *Network) Connections(link Link) int {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.connections[link]
}

type trackingListener struct {
	net.Listener
	network  *Network
	entrance Entrance
}

func (l trackingListener) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		link := l.entrance.Link
		if l.entrance.SenderOf != nil {
			link.From = l.entrance.SenderOf(conn)
		}
		if link.From != "" && l.network.life.Err() == nil {
			return l.network.track(conn, route{link, l.entrance.Target}), nil
		}
		_ = conn.Close()
	}
}

func (n *Network) track(conn net.Conn, r route) *trackedConn {
	tracked := &trackedConn{Conn: conn, route: r}
	tracked.onClose = func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		delete(n.accepted, tracked)
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.accepted[tracked] = true
	n.connections[r.Link]++
	// The sender sleeps until the handshake is done, and then makes its call.
	n.pending[r.Link] = true
	return tracked
}

type trackedConn struct {
	net.Conn
	// route is set for one that a sender has made.
	route   route
	onClose func()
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
	defer c.onClose()
	return c.Conn.Close()
}
