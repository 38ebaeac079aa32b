package shell

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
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
