package dadtkv

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"google.golang.org/grpc"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/dadtkv/internal/tm"
	"github.com/boneyard/boneyard/system/internal/shell"
)

var (
	// ErrAborted says that a transaction has left no trace.
	ErrAborted = errors.New("aborted")
	// ErrLost says that a transaction's manager failed before it answered. It may have committed.
	ErrLost = errors.New("lost")
)

// Client is the client library. It is for one caller at a time.
type Client struct {
	id       string
	servers  *shell.Servers
	managers []string
	// home is the place of the manager that it uses.
	home int
}

// NewClient returns one of a config's clients. The i-th starts at transaction manager i mod n.
func NewClient(s *scenarios.Scenario, id string) (*Client, error) {
	servers, err := shell.DialAll(s)
	place := max(0, slices.IndexFunc(s.Clients, func(c scenarios.Client) bool { return c.ID == id }))
	return &Client{id: id, servers: servers, managers: s.Group(tmRole), home: place}, err
}

// Close ends its connections.
func (c *Client) Close() {
	c.servers.Close()
}

// TxSubmit reads and then writes, atomically. A key that was never written is not in the result.
// It passes over managers that are down, but never sends a transaction twice.
func (c *Client) TxSubmit(ctx context.Context, reads []string, writes []*dadtkvpb.DadInt) (map[string]int64, error) {
	var err error
	if c.home, err = c.servers.FindLive(ctx, c.managers, c.home); err != nil {
		return nil, err
	}
	request := &dadtkvpb.TxRequest{Client: c.id, Reads: reads, Writes: writes}
	reply, err := dadtkvpb.NewTransactionManagerClient(c.servers.Conns[c.managers[c.home]]).TxSubmit(ctx, request, grpc.WaitForReady(false))
	if err != nil {
		return nil, fmt.Errorf("%w at %s: %w", ErrLost, c.managers[c.home], err)
	}
	values := map[string]int64{}
	for _, value := range reply.Values {
		values[value.Key] = value.Value
	}
	if _, aborted := values[tm.AbortKey]; aborted {
		return nil, ErrAborted
	}
	return values, nil
}

// Status makes every server print its state, and lists those that did.
func (c *Client) Status(ctx context.Context) (answered []string) {
	for _, id := range slices.Sorted(maps.Keys(c.servers.Conns)) {
		if _, err := dadtkvpb.NewInspectionClient(c.servers.Conns[id]).Status(ctx, &dadtkvpb.StatusRequest{}, grpc.WaitForReady(false)); err == nil {
			answered = append(answered, id)
		}
	}
	return answered
}
