//go:build unix

package process

import (
	"io"
	"net"
)

func bindUDP(port int) (io.Closer, error) {
	return net.ListenPacket("udp4", Loopback(port))
}
