package process

import (
	"io"
	"os"
	"sync"

	"golang.org/x/sys/windows"
)

// closer may be called again, when the socket's handle may already be another's.
type closer func() error

func (c closer) Close() error { return c() }

// bindUDP does without package net, which sets options for receiving that not every Windows has.
func bindUDP(port int) (io.Closer, error) {
	socket, err := windows.WSASocket(windows.AF_INET, windows.SOCK_DGRAM, windows.IPPROTO_UDP, nil, 0, windows.WSA_FLAG_NO_HANDLE_INHERIT)
	if err != nil {
		return nil, os.NewSyscallError("socket", err)
	}
	claim := closer(sync.OnceValue(func() error { return windows.Closesocket(socket) }))
	err = windows.Bind(socket, &windows.SockaddrInet4{Port: port, Addr: [4]byte{127, 0, 0, 1}})
	if err != nil {
		_ = claim.Close()
		return nil, os.NewSyscallError("bind", err)
	}
	return claim, nil
}
