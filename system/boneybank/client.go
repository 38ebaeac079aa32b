package boneybank

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/wallclock"
)

// lingering is how long a client whose script has ended waits for the slower replicas' replies.
const lingering = time.Second

var methods = map[string]string{
	"deposit":  boneybankpb.Bank_Deposit_FullMethodName,
	"withdraw": boneybankpb.Bank_Withdraw_FullMethodName,
	"read":     boneybankpb.Bank_ReadBalance_FullMethodName,
}

type client struct {
	id    string
	banks map[string]*grpc.ClientConn
	calls sync.WaitGroup

	mu  sync.Mutex
	out io.Writer
}

// RunClient runs one of the scenario's clients on the wall clock, and prints every reply.
func RunClient(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer) error {
	servers, err := shell.DialAll(s)
	if err != nil {
		return err
	}
	defer servers.Close()
	c := &client{id: id, banks: map[string]*grpc.ClientConn{}, out: out}
	for _, bank := range s.Group(bankRole) {
		c.banks[bank] = servers.Conns[bank]
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	err = wallclock.Play(ctx, s, id, out, c.ask)
	defer time.AfterFunc(lingering, stop).Stop()
	c.calls.Wait()
	return err
}

// ask sends a request to every replica and returns after the first reply.
func (c *client) ask(ctx context.Context, number int64, request scenarios.Request) {
	message := &boneybankpb.BankRequest{Client: c.id, Number: number, Account: request.Args["account"], Amount: request.Args["amount"]}
	answered := make(chan struct{}, len(c.banks))
	for bank, conn := range c.banks {
		c.calls.Go(func() {
			shell.Retry(ctx, func() error {
				reply := &boneybankpb.BankReply{}
				err := conn.Invoke(ctx, methods[request.Op], message, reply)
				if err == nil {
					c.printf("(%s,%d) %s: %s\n", c.id, number, request.Text, describe(bank, reply))
					answered <- struct{}{}
				} else if status.Code(err) == codes.OutOfRange {
					c.printf("(%s,%d) %s: too old for server %s to answer\n", c.id, number, request.Text, bank)
					return nil
				}
				return err
			})
		})
	}
	select {
	case <-answered:
	case <-ctx.Done():
		c.printf("(%s,%d) %s: no answer before the end\n", c.id, number, request.Text)
	}
}

func describe(bank string, reply *boneybankpb.BankReply) string {
	value := ""
	if reply.Value != "" {
		value = "value " + textfile.Printable(reply.Value) + ", "
	}
	return fmt.Sprintf("%sbalance %s from %s (%s)", value, textfile.Printable(reply.Balance), bank, roleOf(reply))
}

func (c *client) printf(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, _ = fmt.Fprintf(c.out, format, args...)
}

func roleOf(reply *boneybankpb.BankReply) string {
	if reply.Primary {
		return "primary"
	}
	return "backup"
}
