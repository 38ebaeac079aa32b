package process

import (
	"fmt"
	"net"
	"os"
)

// FindsCallers says whether Caller works on this system.
const FindsCallers = true

// Caller returns the place of the command that has the other end of a loopback connection, or -1.
// It must be quick, since a caller that is kept waiting makes further connections.
func Caller(conn net.Conn, among []*Process) int {
	inode := farInode(conn)
	if inode == 0 {
		return -1
	}
	socket := fmt.Sprintf("socket:[%d]", inode)
	for _, list := range []func(*Process) []string{(*Process).descendants, (*Process).descendantsNow} {
		for place, p := range among {
			if p != nil && holds(list(p), socket) {
				return place
			}
		}
	}
	return -1
}

func holds(processes []string, socket string) bool {
	for _, dir := range processes {
		descriptors, _ := os.ReadDir(dir + "/fd")
		for _, descriptor := range descriptors {
			target, _ := os.Readlink(dir + "/fd/" + descriptor.Name())
			if target == socket {
				return true
			}
		}
	}
	return false
}
