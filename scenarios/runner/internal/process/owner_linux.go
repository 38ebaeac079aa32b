package process

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
)

// FindsCallers says whether Caller works on this system.
const FindsCallers = true

// Places in a line of /proc/net/tcp.
const localField, remoteField, inodeField = 1, 2, 9

// Caller returns the place of the command that has the other end of a loopback connection, or -1.
func Caller(conn net.Conn, among []*Process) int {
	socket := farSocket(conn)
	for place, p := range among {
		if socket != "" && p != nil && p.holds(socket) {
			return place
		}
	}
	return -1
}

// farSocket also looks among the IPv6 sockets, which Java uses for IPv4 too.
func farSocket(conn net.Conn) string {
	near, isTCP := conn.LocalAddr().(*net.TCPAddr)
	far, _ := conn.RemoteAddr().(*net.TCPAddr)
	if !isTCP {
		return ""
	}
	local, remote := fmt.Sprintf(":%04X", far.Port), fmt.Sprintf(":%04X", near.Port)
	for _, table := range []string{"/proc/net/tcp", "/proc/net/tcp6"} {
		text, _ := os.ReadFile(table)
		for line := range strings.Lines(string(text)) {
			if !strings.Contains(line, local) {
				continue
			}
			fields := strings.Fields(line)
			if len(fields) > inodeField && strings.HasSuffix(fields[localField], local) && strings.HasSuffix(fields[remoteField], remote) && fields[inodeField] != "0" {
				return "socket:[" + fields[inodeField] + "]"
			}
		}
	}
	return ""
}

func (p *Process) holds(socket string) bool {
	for _, dir := range p.descendantsNow() {
		descriptors, _ := filepath.Glob(dir + "/fd/*")
		for _, descriptor := range descriptors {
			target, _ := os.Readlink(descriptor)
			if target == socket {
				return true
			}
		}
	}
	return false
}
