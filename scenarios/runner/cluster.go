package runner

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

// server is one process of the submission.
type server struct {
	process.Record
	startSlot int
	// port serves the clients, and targets has all its ports.
	port    *process.Port
	targets []links.Target
	view    hosting.View
	// dir is its own folder, with its config and its data.
	dir     tree.Path
	config  string
	archive toolchain.Archive
	// network is nil unless it is isolated, and files unless it is confined.
	network *isolation.Network
	files   *sandbox.View
	// life is nil while it does not run.
	*life
	// running is the process of its latest life, for those who must not wait for a start to end.
	running atomic.Pointer[process.Process]
	status  string
	// downSince is when it was last killed, or else when the run began.
	downSince time.Time
}

func (s *server) target() links.Target {
	return links.Target{Place: s.network, Address: s.port.Address()}
}

// processes is never nil.
func (r *run) processes() []*process.Process {
	r.mu.Lock()
	defer r.mu.Unlock()
	started := []*process.Process{}
	for _, s := range r.servers {
		running := s.running.Load()
		if running != nil {
			started = append(started, running)
		}
	}
	return started
}

func (r *run) server(id string) *server {
	return r.servers[slices.IndexFunc(r.servers, func(s *server) bool { return s.ID == id })]
}

// each runs f for the chosen servers at once, and ends the run on the first error.
func (r *run) each(ctx context.Context, chosen func(*server) bool, f func(*server) error) error {
	var all sync.WaitGroup
	for _, s := range r.servers {
		if chosen(s) {
			all.Go(func() {
				err := f(s)
				if err != nil {
					r.abort(err)
				}
			})
		}
	}
	all.Wait()
	return context.Cause(ctx)
}

// tearDown ends the processes, and returns what they printed.
func (r *run) tearDown() (processes []scenarios.Process) {
	var stopping sync.WaitGroup
	for _, s := range r.servers {
		if s.life != nil {
			stopping.Go(s.process.Stop)
			stopping.Go(s.watching.Wait)
		}
	}
	stopping.Wait()
	r.network.Close()
	r.caller.Calls.Wait()
	for _, s := range r.servers {
		printed := s.Printed()
		printed.Status = s.status
		processes = append(processes, printed)
		s.network.Close()
		s.files.Close()
	}
	for _, port := range r.reserved {
		port.Release()
	}
	tree.Discard(r.dir)
	return processes
}
