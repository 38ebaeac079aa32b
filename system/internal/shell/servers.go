package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/controlpb"
	"github.com/boneyard/boneyard/system/internal/wallclock"
)

// Servers is a client's connections.
type Servers struct {
	Conns map[string]*grpc.ClientConn
}

// DialAll connects to nothing before the first call.
func DialAll(s *scenarios.Scenario) (*Servers, error) {
	servers := &Servers{Conns: map[string]*grpc.ClientConn{}}
	for _, server := range s.Servers {
		conn, err := Dial(server.Address)
		if err != nil {
			servers.Close()
			return nil, err
		}
		servers.Conns[server.ID] = conn
	}
	return servers, nil
}

// Close ends them.
func (s *Servers) Close() {
	for _, conn := range s.Conns {
		_ = conn.Close()
	}
}

// FindLive returns the place of the first server from some place on that takes a connection. It
// goes round until there is one.
func (s *Servers) FindLive(ctx context.Context, ids []string, from int) (int, error) {
	for tried := 0; len(ids) > 0; tried++ {
		place := (from + tried) % len(ids)
		// A server without Control is alive too; only one that is down is UNAVAILABLE.
		_, err := controlpb.NewControlClient(s.Conns[ids[place]]).Status(ctx, &controlpb.StatusRequest{}, grpc.WaitForReady(false))
		if ctx.Err() == nil && status.Code(err) != codes.Unavailable {
			return place, nil
		}
		if tried >= len(ids) && !wallclock.SleepUntil(ctx, time.Now().Add(lastRetry)) {
			return place, ctx.Err()
		}
	}
	return 0, errors.New("the config has no such server")
}

// PlayToOne follows a client's script, and prints each reply. It sends each request once: to the
// server that it names, or else to the client's own, or the next that is up.
func PlayToOne(ctx context.Context, s *scenarios.Scenario, id, role string, out io.Writer,
	perform func(ctx context.Context, conn *grpc.ClientConn, number int64, request scenarios.Request) (string, error)) error {
	servers, err := DialAll(s)
	if err != nil {
		return err
	}
	defer servers.Close()
	group := s.Group(role)
	return wallclock.Play(ctx, s, id, out, func(ctx context.Context, number int64, request scenarios.Request) {
		home := slices.Index(group, request.At)
		if home < 0 {
			home = slices.IndexFunc(s.Clients, func(c scenarios.Client) bool { return c.ID == id })
		}
		answer := ""
		home, err := servers.FindLive(ctx, group, home)
		if err == nil {
			answer, err = perform(ctx, servers.Conns[group[home]], number, request)
		}
		switch {
		case err == nil:
			answer += " from " + group[home]
		case ctx.Err() != nil:
			answer = "no answer before the end"
		default:
			answer = "lost with " + group[home]
		}
		_, _ = fmt.Fprintln(out, textfile.Printable(fmt.Sprintf("(%s,%d) %s: %s", id, number, request.Text, answer)))
	})
}
