package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/ports"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	maxConsoleReplies = 200_000
	consoleTick       = 20 * time.Millisecond
	// A reply without a line end counts after this much silence, in which more digits could have come.
	lineSilence = 500 * time.Millisecond
)

// ConsolePlan is a run of a console submission.
type ConsolePlan struct {
	// Scenario has the slots, and the slot length, that the config is to have.
	Scenario *scenarios.Scenario
	// Config renders it, given the servers' addresses, the clients' P lines and T.
	Config func(servers []scenarios.Server, clientLines, start string) string
	// ClientLine is a client's P line, for a manifest that gives none.
	ClientLine string
	// Startup is the time from starting the servers to T.
	Startup time.Duration
	// Scripts holds each client's script.
	Scripts map[string]string
	// MayEnd, if set, says whether a process may be gone at a time after T.
	MayEnd func(id string, at time.Duration) bool
	// Enough says whether the run may end before its last slot does.
	Enough func(*Transcript) bool
}

// Transcript is what the consoles showed. Times count from T.
type Transcript struct {
	// Replies holds, by client, the lines that matched a pattern.
	Replies map[string][]Reply
	// Unmatched holds, by client, its last other lines.
	Unmatched map[string][]string
	// Ended is when the run was stopped.
	Ended time.Duration
	// Lag is the longest that the harness was kept from running, which is a sign of an overloaded machine.
	Lag       time.Duration
	Processes []scenarios.Process
}

// Unread quotes a client's last lines that matched no pattern.
func (t *Transcript) Unread(client string) string {
	if t.Unmatched[client] == nil {
		return "It printed no other lines."
	}
	return "its last lines that match no pattern:\n  | " + strings.Join(t.Unmatched[client], "\n  | ")
}

// Reply is a line that matched a pattern.
type Reply struct {
	// At is when it was read, which is after the answer came.
	At     time.Duration
	Text   string
	Fields scenarios.Fields
}

type consoleRun struct {
	ConsolePlan
	submission *Submission
	options    Options
	abort      context.CancelCauseFunc
	dir        string
	start      time.Time
	// members holds the servers and then the clients.
	members []*server

	mu         sync.Mutex
	transcript Transcript
}

// RunConsole runs a submission on the wall clock, in a copy of its folder. The finding says why
// the run ended early, if it did.
func RunConsole(ctx context.Context, plan ConsolePlan, submission *Submission, options Options) (*Transcript, *scenarios.Finding) {
	finding := submission.knownStartFailure(plan.Scenario)
	if finding != nil {
		return &Transcript{}, finding
	}
	running, abort := context.WithCancelCause(ctx)
	r := &consoleRun{ConsolePlan: plan, submission: submission, options: options, abort: abort}
	r.transcript = Transcript{Replies: map[string][]Reply{}, Unmatched: map[string][]string{}}
	go options.guard(running, abort)
	err := r.prepare(running)
	if err == nil {
		err = r.play(running)
	}
	abort(nil)
	r.mu.Lock()
	r.transcript.Ended = time.Since(r.start)
	r.mu.Unlock()
	r.transcript.Processes = stopAll(r.members)
	// What was cut off in the middle of a reply could be misread, and is only quoted.
	r.endLines(time.Now(), func(line string) bool { return r.submission.Console.Match(line) == nil })
	tree.Remove(r.dir)
	halt := explainHalt(ctx, err)
	submission.recordStart(plan.Scenario, halt, len(r.transcript.Replies) > 0, r.transcript.Ended < 0, 1)
	return &r.transcript, halt
}

func (r *consoleRun) prepare(ctx context.Context) (err error) {
	r.dir, err = os.MkdirTemp("", "boneyard-run-")
	if err != nil {
		return err
	}
	err = tree.Copy(r.submission.Dir, r.dir)
	if errors.As(err, new(tree.Refusal)) {
		return stop{scenarios.Failf("limit", "The submission cannot be copied for its run: %v.", err)}
	} else if err != nil {
		return err
	}
	members := slices.Clone(r.Scenario.Servers)
	for _, client := range r.Scenario.Clients {
		members = append(members, scenarios.Server{ID: client.ID, Role: ClientRole})
	}
	for _, member := range members {
		port, err := ports.Reserve()
		if err != nil {
			return err
		}
		member.Address = port.Address()
		r.members = append(r.members, &server{Server: member, port: port, output: newOutput(r.slot)})
	}
	// A T after midnight would read as long past, so such a run waits for the new day.
	for {
		r.start = time.Now().Add(r.Startup + time.Second).Truncate(time.Second)
		if r.start.Day() == time.Now().Day() {
			return r.writeFiles()
		}
		err := sleep(ctx, time.Second)
		if err != nil {
			return err
		}
	}
}

func (r *consoleRun) slot() int {
	return int(max(0, time.Since(r.start)+r.Scenario.SlotLength) / r.Scenario.SlotLength)
}

func (r *consoleRun) writeFiles() error {
	console, start := r.submission.Console, r.start.Format(time.TimeOnly)
	files := map[string]string{}
	var servers []scenarios.Server
	var clientLines strings.Builder
	for _, m := range r.members {
		script := strings.ReplaceAll(console.Script, "{id}", m.ID)
		common := []string{"{id}", m.ID, "{host}", ports.Host, "{port}", strconv.Itoa(m.port.Number), "{start}", start}
		fill := strings.NewReplacer(append(common, "{config}", filepath.Join(r.dir, console.Config), "{script}", filepath.Join(r.dir, script))...)
		for _, word := range r.submission.Run[m.Role] {
			m.command = append(m.command, fill.Replace(word))
		}
		if m.Role != ClientRole {
			servers = append(servers, m.Server)
			continue
		}
		files[script] = r.Scripts[m.ID]
		clientLines.WriteString(strings.NewReplacer(append(common, "{script}", script)...).Replace(cmp.Or(console.ClientLine, r.ClientLine)) + "\n")
	}
	files[console.Config] = r.Config(servers, clientLines.String(), start)
	// Through a root, so that no link of the submission's leads a write elsewhere.
	root, err := os.OpenRoot(r.dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	err = root.MkdirAll(console.WorkDir, 0o755)
	for name, content := range files {
		err = errors.Join(err, root.MkdirAll(filepath.Dir(name), 0o755), root.WriteFile(name, []byte(content), 0o644))
	}
	if err != nil {
		return stop{scenarios.Failf("start", "The config and the scripts cannot go where submission.yaml says: %v.", err)}
	}
	return nil
}

func (r *consoleRun) play(ctx context.Context) error {
	end := r.start.Add(time.Duration(len(r.Scenario.Schedule)) * r.Scenario.SlotLength)
	for _, m := range r.members {
		if m.Role == ClientRole && !r.submission.Console.ClientsWait {
			err := sleep(ctx, time.Until(r.start))
			if err != nil {
				return err
			}
		}
		err := r.launch(m, end)
		if err != nil {
			return err
		}
	}
	for enough := false; !enough && time.Now().Before(end); {
		before := time.Now()
		err := sleep(ctx, consoleTick)
		if err != nil {
			return err
		}
		r.endLines(time.Now().Add(-lineSilence), func(line string) bool { return r.submission.Console.Match(line) != nil })
		r.mu.Lock()
		r.transcript.Lag = max(r.transcript.Lag, time.Since(before)-consoleTick)
		r.transcript.Ended = time.Since(r.start)
		enough = r.Enough(&r.transcript)
		r.mu.Unlock()
	}
	return nil
}

func (r *consoleRun) endLines(before time.Time, wanted func(string) bool) {
	for _, m := range r.members {
		if m.Role == ClientRole {
			m.output.endLine(before, wanted)
		}
	}
}

func (r *consoleRun) launch(m *server, end time.Time) error {
	m.output.onFlood = func() { r.abort(flooded(m.title())) }
	if m.Role == ClientRole {
		m.output.onLine = func(line string) { r.hear(m.ID, line) }
	}
	started, err := r.options.start(process.Spec{
		Command: m.command, Dir: filepath.Join(r.dir, r.submission.Console.WorkDir),
		Env: append(r.submission.environment(m.Role), "TERM=xterm"), Output: m.output, Terminal: true,
	})
	if err != nil {
		return err
	}
	m.life = &life{process: started}
	go func() {
		// A client that leaves in good order shows by its missing answers, if it should have stayed.
		exit := m.process.Exit()
		switch {
		case exit.Killed && (r.MayEnd == nil || !r.MayEnd(m.ID, time.Since(r.start))):
			r.abort(m.killedFromOutside(exit))
		case time.Until(end) < r.Scenario.SlotLength/2, m.Role == ClientRole && exit.Success:
		case !exit.NotStarted && r.MayEnd != nil && r.MayEnd(m.ID, time.Since(r.start)):
		case exit.NotStarted:
			r.abort(m.failf("start", "could not be started: %s", exit.Text))
		case r.slot() == 0:
			r.abort(m.failf("start", "ended before slot 1: %s", exit.Text))
		default:
			r.abort(m.failf("exit", "ended in slot %d: %s", r.slot(), exit.Text))
		}
	}()
	return nil
}

func (r *consoleRun) hear(client, line string) {
	at, fields := time.Since(r.start), r.submission.Console.Match(line)
	r.mu.Lock()
	defer r.mu.Unlock()
	t := &r.transcript
	switch {
	case fields != nil && len(t.Replies[client]) == maxConsoleReplies:
		r.abort(stop{scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "limit",
			Message: fmt.Sprintf("Client %s printed more than %d replies; give its script some waits.", client, maxConsoleReplies)}})
	case fields != nil:
		t.Replies[client] = append(t.Replies[client], Reply{At: at, Text: line, Fields: fields})
	case strings.TrimSpace(line) != "":
		lines := t.Unmatched[client]
		t.Unmatched[client] = append(lines[max(0, len(lines)+1-quotedLines):], line)
	}
}
