package process

import (
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
	"syscall"
)

// farInode is 0 if the other end has been closed.
func farInode(conn net.Conn) uint64 {
	near, isTCP := conn.LocalAddr().(*net.TCPAddr)
	far, _ := conn.RemoteAddr().(*net.TCPAddr)
	if !isTCP {
		return 0
	}
	inode := askKernel(far, near)
	// A kernel that does not even find our own end has no socket diagnostics.
	if inode == 0 && askKernel(near, far) == 0 {
		return searchTables(far, near)
	}
	return inode
}

// askKernel looks one socket up, as sock_diag(7) describes. It also finds the IPv6 sockets that Java uses for IPv4.
func askKernel(local, remote *net.TCPAddr) uint64 {
	const byFamily, inodeOffset, anyCookie = 20, syscall.NLMSG_HDRLEN + 68, 0xffffffff
	type request struct {
		Header                syscall.NlMsghdr
		Family, Protocol      uint8
		_                     [6]byte
		LocalPort, RemotePort [2]byte
		Local, Remote         [16]byte
		_                     uint32
		Cookie                [2]uint32
	}
	r := request{Family: syscall.AF_INET, Protocol: syscall.IPPROTO_TCP, Cookie: [2]uint32{anyCookie, anyCookie}}
	r.Header = syscall.NlMsghdr{Len: uint32(binary.Size(r)), Type: byFamily, Flags: syscall.NLM_F_REQUEST}
	binary.BigEndian.PutUint16(r.LocalPort[:], uint16(local.Port))
	binary.BigEndian.PutUint16(r.RemotePort[:], uint16(remote.Port))
	copy(r.Local[:], local.IP.To4())
	copy(r.Remote[:], remote.IP.To4())
	message, _ := binary.Append(nil, binary.NativeEndian, r)
	socket, err := syscall.Socket(syscall.AF_NETLINK, syscall.SOCK_DGRAM|syscall.SOCK_CLOEXEC|syscall.SOCK_NONBLOCK, syscall.NETLINK_INET_DIAG)
	if err != nil {
		return 0
	}
	defer func() { _ = syscall.Close(socket) }()
	// The kernel answers within the write.
	_, _ = syscall.Write(socket, message)
	reply := make([]byte, 4096)
	size, _ := syscall.Read(socket, reply)
	if size < inodeOffset+4 || binary.NativeEndian.Uint16(reply[4:]) != byFamily {
		return 0
	}
	return uint64(binary.NativeEndian.Uint32(reply[inodeOffset:]))
}

// searchTables is slow on a machine with many connections.
func searchTables(local, remote *net.TCPAddr) uint64 {
	const localField, remoteField, inodeField = 1, 2, 9
	from, to := fmt.Sprintf(":%04X", local.Port), fmt.Sprintf(":%04X", remote.Port)
	for _, table := range []string{"/proc/net/tcp", "/proc/net/tcp6"} {
		text, _ := os.ReadFile(table)
		for line := range strings.Lines(string(text)) {
			fields := strings.Fields(line)
			if len(fields) > inodeField && strings.HasSuffix(fields[localField], from) && strings.HasSuffix(fields[remoteField], to) && fields[inodeField] != "0" {
				inode, _ := strconv.ParseUint(fields[inodeField], 10, 64)
				return inode
			}
		}
	}
	return 0
}
