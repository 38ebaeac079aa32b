package links

import (
	"maps"
	"slices"
	"sync"

	"google.golang.org/grpc"
)

// callsPerConnection is below the 100 open calls that some servers allow on one. With more, a call
// that would let the others finish could be kept waiting by them.
const callsPerConnection = 64

// route is a link and the address of its receiver. The harness's clients share one without a link,
// since a run may have dozens of them.
type route struct {
	Link
	target Target
}

type pooled struct {
	dial  func() (*grpc.ClientConn, error)
	calls int
}

// borrow finds a connection with room for one more call.
func (n *Network) borrow(r route) (conn *pooled, giveBack func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	free := slices.IndexFunc(n.pool[r], func(p *pooled) bool { return p.calls < callsPerConnection })
	if free < 0 {
		var options []grpc.DialOption
		if r.Link == (Link{}) {
			options = append(options, grpc.WithStatsHandler(statusWatcher{}))
		}
		dial := sync.OnceValues(func() (*grpc.ClientConn, error) { return n.Dial(r.target, options...) })
		free, n.pool[r] = len(n.pool[r]), append(n.pool[r], &pooled{dial: dial})
	}
	conn = n.pool[r][free]
	conn.calls++
	return conn, func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		conn.calls--
	}
}

// Forget has later calls to a server that has crashed make new connections.
func (n *Network) Forget(target Target) {
	n.mu.Lock()
	defer n.mu.Unlock()
	maps.DeleteFunc(n.pool, func(r route, _ []*pooled) bool { return r.target == target })
}
