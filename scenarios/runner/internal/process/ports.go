package process

import (
	"cmp"
	"fmt"
	"io"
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
	claim  io.Closer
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
	var cause error
	for range attempts {
		base := lowest + rand.IntN(highest-lowest+1)
		var block []*Port
		for _, offset := range offsets {
			port, err := claim(base + offset)
			if port == nil {
				cause = cmp.Or(err, cause)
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
	return nil, fmt.Errorf("no port on %s could be reserved: %w", Host, cause)
}

// claim returns nil if the port is not free, with the system's reason if that was asked.
func claim(number int) (*Port, error) {
	first, last := ephemeralRange()
	coversAll := first <= lowest+1000 && last >= highest-1000
	if number > highest || first <= number && number <= last && !coversAll {
		return nil, nil
	}
	socket, err := bindUDP(number)
	if err != nil {
		return nil, err
	}
	port := &Port{Number: number, claim: socket}
	err = tryListening(port.Address())
	if err != nil {
		port.Release()
		return nil, err
	}
	return port, nil
}

// forking must be read-locked while a child process starts. Until it execs, a child shares every
// socket, and would keep a trial listener open.
var forking sync.RWMutex

func tryListening(address string) error {
	forking.Lock()
	defer forking.Unlock()
	trial, err := net.Listen("tcp4", address)
	if err != nil {
		return err
	}
	return trial.Close()
}

// Address is host:port.
func (p *Port) Address() string {
	return net.JoinHostPort(Host, strconv.Itoa(p.Number))
}

// Release gives the port up. It may be called again, and on nil.
func (p *Port) Release() {
	if p != nil && p.claim != nil {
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
