package process

import (
	"fmt"
	"net"
	"testing"
)

func TestBothWaysFindTheSameSocket(t *testing.T) {
	listener, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	caller, _ := net.Dial("tcp4", listener.Addr().String())
	callee, _ := listener.Accept()
	defer func() { _, _ = caller.Close(), callee.Close() }()
	far, near := caller.LocalAddr().(*net.TCPAddr), caller.RemoteAddr().(*net.TCPAddr)
	inode := farInode(callee)
	t.Log("by socket diagnostics:", askKernel(far, near))
	if inode != searchTables(far, near) || !holds([]string{"/proc/self"}, fmt.Sprintf("socket:[%d]", inode)) {
		t.Errorf("got %d and %d", inode, searchTables(far, near))
	}
}
