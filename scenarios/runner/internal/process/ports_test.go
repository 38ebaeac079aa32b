package process

import (
	"net"
	"testing"
)

func TestReservedPortsAreDistinctAndFreeToListenOn(t *testing.T) {
	seen := map[int]bool{}
	for range 500 {
		port, err := ReservePort()
		if err != nil || seen[port.Number] {
			t.Fatalf("got %+v again, or %v", port, err)
		}
		seen[port.Number] = true
		t.Cleanup(port.Release)
		listener, err := net.Listen("tcp4", port.Address())
		if err != nil {
			t.Fatal(err)
		}
		if tryListening(port.Address()) == nil {
			t.Fatal("a port in use passes for free")
		}
		_ = listener.Close()
	}
}
