//go:build linux

package main

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/boneyard/boneyard/system/api/controlpb"
)

// cluster is three replicas that run, with the leader's connection first.
type cluster struct {
	processes []*exec.Cmd
	conns     []*grpc.ClientConn
}

func freeAddresses(count int) (addresses []string, err error) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer func() { _ = listener.Close() }()
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses, nil
}

func (c *cluster) start(dir, address string, command ...string) error {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.SysProcAttr = dir, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	// Both kinds of server get the same, empty environment.
	cmd.Env = []string{}
	if err := cmd.Start(); err != nil {
		return err
	}
	c.processes = append(c.processes, cmd)
	conn, err := grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy(),
		grpc.WithStaticStreamWindowSize(1<<20), grpc.WithStaticConnWindowSize(1<<20), grpc.WithDefaultCallOptions(grpc.WaitForReady(true)))
	if err == nil {
		c.conns = append(c.conns, conn)
	}
	return err
}

func (c *cluster) stop() {
	for _, conn := range c.conns {
		_ = conn.Close()
	}
	for _, cmd := range c.processes {
		_, _ = cmd.Process.Kill(), cmd.Wait()
	}
}

// startBank makes servers 1-3 the bank and 4-6 Boney, in one slot that never ends.
func (b *bench) startBank(ctx context.Context, c *cluster) error {
	addresses, err := freeAddresses(6)
	config := "S 1\nD 1000\n"
	for i, address := range addresses {
		config += fmt.Sprintf("P %d %s http://%s\n", i+1, []string{"bank", "boney"}[i/3], address)
	}
	err = cmp.Or(err, b.write("bank.txt", config))
	for i := 0; i < len(addresses) && err == nil; i++ {
		err = c.start(b.dir, addresses[i], b.boneyard, "node", "--controlled", fmt.Sprint(i+1), "bank.txt")
	}
	for i := 0; i < len(c.conns) && err == nil; i++ {
		_, err = controlpb.NewControlClient(c.conns[i]).BeginSlot(ctx, &controlpb.BeginSlotRequest{Slot: 1})
	}
	return err
}

func (b *bench) startEtcd(ctx context.Context, c *cluster) error {
	addresses, err := freeAddresses(6)
	var members []string
	for i := range len(addresses) / 2 {
		members = append(members, fmt.Sprintf("m%d=http://%s", i, addresses[3+i]))
	}
	for i := 0; i < len(members) && err == nil; i++ {
		client, peer := "http://"+addresses[i], "http://"+addresses[3+i]
		err = c.start(b.dir, addresses[i], "etcd", "--unsafe-no-fsync", "--name", fmt.Sprint("m", i), "--initial-cluster", strings.Join(members, ","),
			"--listen-client-urls", client, "--advertise-client-urls", client, "--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer)
	}
	for i := 0; err == nil; i = (i + 1) % len(members) {
		// An Empty keeps the fields that it does not know, which spares etcd's own client library.
		status := &emptypb.Empty{}
		err = c.conns[i].Invoke(ctx, "/etcdserverpb.Maintenance/Status", &emptypb.Empty{}, status)
		const header, memberID, leader = 1, 2, 4
		if fields := status.ProtoReflect().GetUnknown(); err == nil && string(field(fields, leader)) == string(field(field(fields, header), memberID)) {
			c.conns[0], c.conns[i] = c.conns[i], c.conns[0]
			return nil
		}
		time.Sleep(50 * time.Millisecond)
	}
	return fmt.Errorf("%w (Debian's package is etcd-server)", err)
}
