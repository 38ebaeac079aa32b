//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
)

// operation is a client's next write. Numbers count from 1.
type operation func(ctx context.Context, client string, number int64) error

// field gives the bytes of a protobuf field: a number as it is encoded, a message without its length.
func field(message []byte, wanted protowire.Number) []byte {
	for number, kind, head := protowire.ConsumeTag(message); head > 0; number, kind, head = protowire.ConsumeTag(message) {
		end := head + max(0, protowire.ConsumeFieldValue(number, kind, message[head:]))
		if number == wanted && kind == protowire.BytesType {
			value, _ := protowire.ConsumeBytes(message[head:])
			return value
		} else if number == wanted {
			return message[head:end]
		}
		message = message[end:]
	}
	return nil
}

func put(conn *grpc.ClientConn) operation {
	return func(ctx context.Context, client string, _ int64) error {
		request, key := &emptypb.Empty{}, protowire.AppendString(protowire.AppendTag(nil, 1, protowire.BytesType), client)
		request.ProtoReflect().SetUnknown(protowire.AppendString(protowire.AppendTag(key, 2, protowire.BytesType), "10.5"))
		return conn.Invoke(ctx, "/etcdserverpb.KV/Put", request, &emptypb.Empty{})
	}
}

// deposit ends with the first reply.
func deposit(conns ...*grpc.ClientConn) operation {
	return func(ctx context.Context, client string, number int64) error {
		request, ended := &boneybankpb.BankRequest{Client: client, Number: number, Account: client, Amount: "10.5"}, make(chan error, len(conns))
		call := func(conn *grpc.ClientConn) {
			_, err := boneybankpb.NewBankClient(conn).Deposit(ctx, request)
			ended <- err
		}
		if len(conns) == 1 {
			call(conns[0])
			return <-ended
		}
		for _, conn := range conns {
			go call(conn)
		}
		return <-ended
	}
}

// loader keeps its clients' numbers rising from one load to the next.
type loader struct {
	next int64
}

func (l *loader) load(ctx context.Context, op operation, clients, each int) (perSecond, medianMS float64, err error) {
	latencies, errs, began := make([][]float64, clients), make([]error, clients), time.Now()
	var all sync.WaitGroup
	for client := range clients {
		all.Go(func() {
			for i, name := 1, fmt.Sprint("c", client); i <= each && errs[client] == nil; i++ {
				asked := time.Now()
				errs[client] = op(ctx, name, l.next+int64(i))
				latencies[client] = append(latencies[client], time.Since(asked).Seconds()*1000)
			}
		})
	}
	all.Wait()
	l.next += int64(each)
	return float64(clients*each) / time.Since(began).Seconds(), median(slices.Concat(latencies...)), errors.Join(errs...)
}

// againstEtcd takes turns, so that a change in the machine's load hits all sides alike.
func (b *bench) againstEtcd() error {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	defer cancel()
	var bank, etcd cluster
	defer bank.stop()
	defer etcd.stop()
	if err := errors.Join(b.startBank(ctx, &bank), b.startEtcd(ctx, &etcd)); err != nil {
		return err
	}
	var l loader
	var rates, latencies [3][]float64
	for range 5 {
		for side, op := range []operation{put(etcd.conns[0]), deposit(bank.conns[0]), deposit(bank.conns[:3]...)} {
			rate, _, err := l.load(ctx, op, 64, 200)
			_, latency, other := l.load(ctx, op, 1, 500)
			if err = errors.Join(err, other); err != nil {
				return err
			}
			rates[side], latencies[side] = append(rates[side], rate), append(latencies[side], latency)
		}
	}
	theirRate, theirLatency := median(rates[0]), median(latencies[0])
	for i, whom := range []string{"the primary", "all three"} {
		rate, latency := median(rates[i+1]), median(latencies[i+1])
		row("The bank, 64 clients that ask "+whom, fmt.Sprintf("%.0f a second, %.1f times", rate, rate/theirRate), fmt.Sprintf("etcd: %.0f", theirRate), "", false)
		row("One such client, median latency", fmt.Sprintf("%.2f ms", latency), fmt.Sprintf("etcd: %.2f ms", theirLatency), "no worse", latency <= theirLatency)
	}
	return nil
}

func (b *bench) millionOperations() error {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Minute)
	defer cancel()
	var bank cluster
	defer bank.stop()
	if err := b.startBank(ctx, &bank); err != nil {
		return err
	}
	var l loader
	var sizes []float64
	for range 25 {
		if _, _, err := l.load(ctx, deposit(bank.conns[0]), 64, 625); err != nil {
			return err
		}
		sizes = append(sizes, megabytes(bank.processes[0].Process.Pid, bank.processes[1].Process.Pid, bank.processes[2].Process.Pid))
	}
	early, late := slices.Max(sizes[:5]), slices.Max(sizes[20:])
	row("The three banks' memory near a million operations", fmt.Sprintf("%.0f MB", late), fmt.Sprintf("up to 200,000: %.0f MB", early), "bounded: 20% more at most", late <= 1.2*early)
	return nil
}
