package console

import (
	"context"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	maxConsoleReplies = 200_000
	// A reply without a line end counts after this much silence, in which more digits could have come.
	lineSilence = 500 * time.Millisecond
	// A line that comes within followTime of a reply may be a part of it.
	followTime   = 200 * time.Millisecond
	maxFollowing = 100
	quotedLines  = 15
)

// Transcript is what the consoles showed. Times count from T.
type Transcript struct {
	// Replies holds, by client, the lines that matched a pattern.
	Replies map[string][]Reply
	// Unmatched holds, by client, its last other lines.
	Unmatched map[string][]string
	// Ended is when the run was stopped.
	Ended time.Duration
	// Run has the processes and the halt. Its history has no operations yet.
	Run evidence.Run
	// Links holds those on which something passed after T. It is nil if they could not be watched.
	Links map[scenarios.Link]bool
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
	// Following holds the lines that came right after it, and match no pattern.
	Following []string
}

// linesStage runs the submission's own clients, and reads what they print.
type linesStage struct {
	*consoleRun
	mu         sync.Mutex
	transcript Transcript
}

// RunLines runs a submission on the wall clock, with its own clients.
func (a Attempt) RunLines(ctx context.Context, plan Plan) *Transcript {
	s := &linesStage{}
	run, _ := a.run(ctx, plan, func() consoleStage {
		s = &linesStage{transcript: Transcript{Replies: map[string][]Reply{}, Unmatched: map[string][]string{}}}
		return s
	})
	if s.consoleRun != nil {
		// What was cut off in the middle of a reply could be misread, and is only quoted.
		s.endLines(time.Now(), func(line string) bool { return a.Manifest.Match(line) == nil })
	}
	s.transcript.Run = run
	return &s.transcript
}

func (s *linesStage) clock() clock.Clock { return s }

func (s *linesStage) runsClients() bool { return true }

func (s *linesStage) connect(r *consoleRun) (*links.Network, error) {
	s.consoleRun = r
	if r.hasLinks() {
		s.transcript.Links = map[scenarios.Link]bool{}
	}
	for _, m := range r.members {
		if m.Role == runner.ClientRole {
			m.Output.OnLine = func(line string) { s.hear(m.ID, line) }
		}
	}
	network := links.NewNetwork(s.observe)
	network.Set(links.Policy{State: func(links.Link, *links.Message) faults.State { return faults.Open }})
	return network, nil
}

// route passes any protocol on, since nothing here needs to be read.
func (s *linesStage) route(entrance links.Entrance, _ *member) {
	entrance.Protocol = "console"
	s.network.Route(entrance)
}

func (s *linesStage) observe(m links.Message) (delivered func()) {
	s.noteAddresses(m)
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Until(s.start) < clock.Margin(s.Scenario.SlotLength) {
		s.transcript.Links[m.Link] = true
	}
	return func() {}
}

// Play only waits, since the submission's own clients follow their scripts.
func (s *linesStage) Play(ctx context.Context) error {
	err := process.Sleep(ctx, time.Until(s.start))
	for _, m := range s.members {
		if err == nil && m.started && m.process == nil {
			err = s.launch(m)
		}
	}
	for enough := false; err == nil && !enough && time.Now().Before(s.end()); {
		err = process.Sleep(ctx, clock.WallTick)
		s.endLines(time.Now().Add(-lineSilence), func(line string) bool { return s.console.Match(line) != nil })
		s.mu.Lock()
		s.transcript.Ended = time.Since(s.start)
		enough = s.Enough(&s.transcript)
		s.mu.Unlock()
	}
	return err
}

func (s *linesStage) endLines(before time.Time, wanted func(string) bool) {
	for _, m := range s.members {
		if m.Role == runner.ClientRole {
			m.Output.EndLine(before, wanted)
		}
	}
}

func (s *linesStage) hear(client, line string) {
	at, fields := time.Since(s.start), s.console.Match(line)
	s.mu.Lock()
	defer s.mu.Unlock()
	t := &s.transcript
	replies := t.Replies[client]
	switch {
	case fields != nil && len(replies) == maxConsoleReplies:
		s.abort((&evidence.Halt{Kind: evidence.TooManyReplies, Subject: client, Limit: evidence.Limit{Amount: maxConsoleReplies}}).Err())
	case fields != nil:
		t.Replies[client] = append(replies, Reply{At: at, Text: line, Fields: fields})
	case strings.TrimSpace(line) != "":
		lines := t.Unmatched[client]
		t.Unmatched[client] = append(lines[max(0, len(lines)+1-quotedLines):], line)
		if replies == nil {
			return
		}
		last := &replies[len(replies)-1]
		if at < last.At+followTime && len(last.Following) < maxFollowing {
			last.Following = append(last.Following, line)
		}
	}
}
