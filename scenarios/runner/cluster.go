package runner

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

// server is one process of the submission.
type server struct {
	scenarios.Server
	// port serves the clients, and targets has all its ports.
	port    *process.Port
	targets []links.Target
	view    hosting.View
	// dir is its own folder, with its config and its data.
	dir    tree.Path
	config string
	// network is nil unless it is isolated, and files unless it is confined.
	network *isolation.Network
	files   *sandbox.View
	command []string
	output  *output
	// life is nil while it does not run.
	*life
	// running is the process of its latest life, for those who must not wait for a start to end.
	running atomic.Pointer[process.Process]
	status  string
}

func (s *server) String() string {
	return fmt.Sprintf("%s (%s)", s.ID, s.Role)
}

func (s *server) title() string {
	if s.Role == ClientRole {
		return "Client " + s.ID
	}
	return "Server " + s.String()
}

func (s *server) failf(rule, format string, args ...any) error {
	finding := scenarios.Failf(rule, "%s %s.", s.title(), strings.TrimRight(fmt.Sprintf(format, args...), ".!"))
	finding.Detail, finding.Process = describeProcess(s.command, s.output), s.ID
	return stop{finding}
}

// killedFinding is no failure: a program does not send itself such a signal, but a machine that is short of memory does.
func killedFinding(who string, exit process.Exit) scenarios.Finding {
	finding := scenarios.Errorf(timing.Killed, "%s was killed from outside: %s.", who, exit.Text)
	finding.Hint = "Look for a lack of memory, or for a job that ends processes. Then run it again."
	return finding
}

func (s *server) killedFromOutside(exit process.Exit) error {
	finding := killedFinding(s.title(), exit)
	finding.Detail, finding.Process = describeProcess(s.command, s.output), s.ID
	return stop{finding}
}

func flooded(who string) error {
	return stop{scenarios.Failf("limit", "%s printed more than %s in one scenario.", who, floodSize)}
}

func (s *server) target() links.Target {
	return links.Target{Place: s.network, Address: s.port.Address()}
}

func (s *server) listens(ctx context.Context) bool {
	conn, err := s.network.Dial(ctx, s.port.Address())
	if err == nil {
		_ = conn.Close()
	}
	return err == nil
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

func (r *run) tearDown() []scenarios.Process {
	processes := stopAll(r.servers)
	r.network.Close()
	r.calls.Wait()
	for _, s := range r.servers {
		s.network.Close()
		s.files.Close()
	}
	for _, port := range r.reserved {
		port.Release()
	}
	tree.Discard(r.dir)
	return processes
}

// stopAll ends the processes, gives their ports back, and returns what they printed.
func stopAll(servers []*server) (processes []scenarios.Process) {
	var all sync.WaitGroup
	for _, s := range servers {
		if s.life != nil {
			all.Go(s.process.Stop)
			all.Go(s.watching.Wait)
		}
	}
	all.Wait()
	for _, s := range servers {
		s.port.Release()
		processes = append(processes, scenarios.Process{ID: s.ID, Command: s.command, Output: s.output.lines(), Status: s.status})
	}
	return processes
}
