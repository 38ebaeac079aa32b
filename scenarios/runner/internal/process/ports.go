package process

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

// ReservePort finds a free port.
func ReservePort() (*Port, error) {
	block, err := ReservePorts([]int{0})
	if err != nil {
		return nil, err
	}
	return block[0], nil
}

// ReservePorts finds a free port at each of some distances from one base.
func ReservePorts(offsets []int) ([]*Port, error) {
	for range attempts {
		base := lowest + rand.IntN(highest-lowest+1)
		var block []*Port
		for _, offset := range offsets {
			port := claim(base + offset)
			if port == nil {
				break
			}
			block = append(block, port)
		}
		if len(block) == len(offsets) {
			return block, nil
		}
		for _, port := range block {
			port.Release()
		}
	}
	return nil, errors.New("no free port on " + Host)
}

// claim returns nil if the port is not free.
func claim(number int) *Port {
	first, last := ephemeralRange()
	coversAll := first <= lowest+1000 && last >= highest-1000
	if number > highest || first <= number && number <= last && !coversAll {
		return nil
	}
	port := &Port{Number: number}
	var err error
	port.claim, err = net.ListenPacket("udp4", port.Address())
	if err != nil {
		return nil
	}
	if !canListen(port.Address()) {
		port.Release()
		return nil
	}
	return port
}

// forking must be read-locked while a child process starts. Until it execs, a child shares every
// socket, and would keep a trial listener open.
var forking sync.RWMutex

func canListen(address string) bool {
	forking.Lock()
	defer forking.Unlock()
	trial, err := net.Listen("tcp4", address)
	return err == nil && trial.Close() == nil
}

// Address is host:port.
func (p *Port) Address() string {
	return net.JoinHostPort(Host, strconv.Itoa(p.Number))
}

// Release gives the port up. It may be called again, and on nil.
func (p *Port) Release() {
	if p != nil {
		_ = p.claim.Close()
	}
}

// ephemeralRange falls back on one that covers the defaults of Linux, macOS and Windows.
var ephemeralRange = sync.OnceValues(func() (first, last int) {
	text, _ := os.ReadFile("/proc/sys/net/ipv4/ip_local_port_range")
	_, err := fmt.Sscan(string(text), &first, &last)
	if err != nil {
		return 32768, highest
	}
	return first, last
})

// Loopback is the address of a port on Host.
func Loopback(port int) string {
	return net.JoinHostPort(Host, strconv.Itoa(port))
}
