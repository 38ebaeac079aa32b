// Package isolation gives a server a network and folders of its own. It needs Linux, and a process
// that has every capability in its user namespace, as a sandbox's worker has.
package isolation

import (
	"context"
	"net"
	"os"
	"runtime"
	"sync"
)

// Network is a network namespace with nothing but a loopback. A nil Network is the harness's own.
type Network struct {
	namespace *os.File
}

// Namespace is for a process that is to enter the network.
func (n *Network) Namespace() *os.File {
	if n == nil {
		return nil
	}
	return n.namespace
}

// Listen opens a port that only this network has.
func (n *Network) Listen(address string) (listener net.Listener, err error) {
	err = Inside(n.Namespace(), func() (err error) {
		listener, err = net.Listen("tcp4", address)
		return err
	})
	return listener, err
}

// Dial connects to a port of this network.
func (n *Network) Dial(ctx context.Context, address string) (conn net.Conn, err error) {
	err = Inside(n.Namespace(), func() (err error) {
		conn, err = new(net.Dialer).DialContext(ctx, "tcp4", address)
		return err
	})
	return conn, err
}

// Close lets the network end with its last socket.
func (n *Network) Close() {
	_ = n.Namespace().Close()
}

// HasListener says whether something in the network takes connections at an address.
func (n *Network) HasListener(ctx context.Context, address string) bool {
	conn, err := n.Dial(ctx, address)
	if err == nil {
		_ = conn.Close()
	}
	return err == nil
}

// CanMakeNetworks says whether NewNetwork works for this process.
var CanMakeNetworks = sync.OnceValue(func() bool {
	n, err := NewNetwork()
	n.Close()
	return err == nil
})

// OnSpareThread runs f on a thread that ends with it, so that f may change the thread for good.
func OnSpareThread[T any](f func() T) T {
	result := make(chan T)
	go func() {
		runtime.LockOSThread()
		result <- f()
	}()
	return <-result
}
