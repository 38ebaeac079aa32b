package shell

import (
	"context"
	"fmt"
	"net"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/internal/wallclock"
)

// Run listens at the server's address in the scenario. If controlled, it takes its slots from the
// Control service until ctx ends; otherwise it follows the wall clock to the end of the last slot.
func Run(ctx context.Context, s *scenarios.Scenario, controlled bool, config Config) error {
	config.Addresses = map[string]string{}
	for _, server := range s.Servers {
		config.Addresses[server.ID] = server.Address
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	clock, err := wallclock.New(s, time.Now())
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", config.Addresses[config.ID])
	if err != nil {
		return textfile.Hintf("the host must be this machine and the port free; --loopback moves every host here",
			"server %s cannot listen: %v", config.ID, err)
	}
	node := New(ctx, config)
	if !controlled {
		_, _ = fmt.Fprintf(config.Log, "server %s listens on %s; %s\n", config.ID, listener.Addr(), clock)
		go func() {
			clock.Follow(ctx, config.ID, node.BeginSlot)
			stop()
		}()
	}
	return node.Serve(listener)
}
