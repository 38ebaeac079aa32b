package main

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// freeAddresses are below those that runs reserve and those that the kernel hands out.
func freeAddresses(count int) (addresses []any) {
	for port := 11000 + rand.IntN(3000); len(addresses) < count; port++ {
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			addresses = append(addresses, listener.Addr())
			_ = listener.Close()
		}
	}
	return addresses
}

func (f folder) startInBackground(log string, args ...string) (kill func()) {
	out, err := os.Create(filepath.Join(f.dir, log))
	if err != nil {
		f.Fatal(err)
	}
	cmd := f.command(args...)
	cmd.Stdout, cmd.Stderr = out, out
	if err := cmd.Start(); err != nil {
		f.Fatal(err)
	}
	kill = func() { _, _, _ = cmd.Process.Kill(), cmd.Wait(), out.Close() }
	f.Cleanup(kill)
	return kill
}

func TestProcessesStartedByHandFindEachOtherInAnyOrder(t *testing.T) {
	executables.Boneyard(t)
	// It is slot 2 for the next hour, in which 2 is frozen. The client starts before any server.
	config := fmt.Sprintf("P 1 boney %s\nP 2 bank %s\nP 3 bank %s\nP 4 bank %s\n", freeAddresses(4)...) +
		"P 5 client script\nP 6 client elsewhere\nS 2\nD 3600000\nT " + time.Now().Add(-61*time.Minute).Format(time.TimeOnly) +
		"\nF 1 (1,N,NS) (2,N,NS) (3,N,NS) (4,N,NS)\nF 2 (1,N,NS) (2,F,S) (3,N,NS) (4,N,NS)"
	f := newFolder(t, map[string]string{"config": config, "script": "D 10.5\nW 4\nS 7200000"})
	f.startInBackground("client", "client", "5", "config")
	waitFor(t, "the client", func() bool { return f.read("client") != "" })
	for _, id := range []string{"4", "3", "2", "1"} {
		f.startInBackground(id, "node", id, "config")
	}
	waitFor(t, "four replies", func() bool { return strings.Count(f.read("client"), "balance") == 4 })
	contains(t, f.read("client"), "(5,1) deposit 10.5: balance 10.5 from 3 (primary)", "(5,2) withdraw 4: value 4, balance 6.5 from 4 (backup)")
}

func TestByHandRefusesWhatCannotWork(t *testing.T) {
	f := newFolder(t, map[string]string{"config": twoSlots, "script": "R"})
	f.run(exitBadInput, "node", "1", "config").complains("1.2.3.4, is a placeholder", "--loopback")
	f.run(exitBadInput, "client", "5", "config").complains("1.2.3.4, is a placeholder")
	f.run(exitBadInput, "node", "5", "config", "--loopback").complains("has no server 5")
	f.run(exitBadInput, "client", "1", "config", "--loopback").complains("has no client 1")
}
