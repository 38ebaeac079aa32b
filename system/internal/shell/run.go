package shell

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/internal/wallclock"
)

// Launch says which server to run, and how.
type Launch struct {
	Scenario *scenarios.Scenario
	ID       string
	// Controlled takes the slots from the Control service. Otherwise they follow the wall clock.
	Controlled bool
	// Data is the folder of a durable core.
	Data string
	Log  io.Writer
}

// Run listens at the server's address in the scenario until ctx ends. On the wall clock it also
// ends with the last slot, or when the schedule has it crash.
func Run(ctx context.Context, launch Launch, config Config) error {
	s := launch.Scenario
	config.ID, config.Log = launch.ID, launch.Log
	config.Addresses = map[string]string{}
	for _, server := range s.Servers {
		config.Addresses[server.ID] = server.Address
	}
	clock, err := wallclock.New(s, time.Now())
	if err != nil {
		return err
	}
	node := New(ctx, config)
	defer node.stop(nil)
	if err := node.restore(launch); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", config.Addresses[config.ID])
	if err != nil {
		return textfile.Hintf("the host must be this machine and the port free; --loopback moves every host here",
			"server %s cannot listen: %v", config.ID, err)
	}
	if !launch.Controlled {
		_, _ = fmt.Fprintf(config.Log, "server %s listens on %s; %s\n", config.ID, listener.Addr(), clock)
		go func() {
			if crashed := clock.Follow(node.life, config.ID, config.Restarts, node.BeginSlot); crashed {
				_, _ = fmt.Fprintln(config.Log, "crashing, as the config says")
			}
			node.stop(nil)
		}()
	}
	return cmp.Or(node.Serve(listener), node.failure(ctx))
}
