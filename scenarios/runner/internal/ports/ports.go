// Package ports hands out loopback ports for other programs to listen on.
//
// Asking the kernel for a free port and closing it again would race with every connection that
// the machine opens meanwhile. So ports come from outside the range that the kernel hands out, and
// a UDP socket with the same number tells other Boneyard processes that the port is taken.
package ports

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"strconv"
	"sync"
)

// Host is the only address that a run uses.
const Host = "127.0.0.1"

const (
	lowest   = 15000
	highest  = 65535
	attempts = 5000
)

// Port is reserved until it is released.
type Port struct {
	Number int
	claim  net.PacketConn
}

// Reserve finds a free port.
func Reserve() (*Port, error) {
	first, last := ephemeralRange()
	coversAll := first <= lowest+1000 && last >= highest-1000
	for range attempts {
		port := &Port{Number: lowest + rand.IntN(highest-lowest+1)}
		if first <= port.Number && port.Number <= last && !coversAll {
			continue
		}
		var err error
		if port.claim, err = net.ListenPacket("udp4", port.Address()); err != nil {
			continue
		}
		if !canListen(port.Address()) {
			port.Release()
			continue
		}
		return port, nil
	}
	return nil, errors.New("no free port on " + Host)
}

// Forking must be read-locked while a child process starts. Until it execs, a child shares every
// socket, and would keep a trial listener open.
var Forking sync.RWMutex

func canListen(address string) bool {
	Forking.Lock()
	defer Forking.Unlock()
	trial, err := net.Listen("tcp4", address)
	return err == nil && trial.Close() == nil
}

// Address is host:port.
func (p *Port) Address() string {
	return net.JoinHostPort(Host, strconv.Itoa(p.Number))
}

// Release gives the port up.
func (p *Port) Release() {
	_ = p.claim.Close()
}

// ephemeralRange falls back on one that covers the defaults of Linux, macOS and Windows.
func ephemeralRange() (first, last int) {
	if text, err := os.ReadFile("/proc/sys/net/ipv4/ip_local_port_range"); err == nil {
		if _, err := fmt.Sscan(string(text), &first, &last); err == nil {
			return first, last
		}
	}
	return 32768, highest
}
