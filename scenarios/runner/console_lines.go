package runner

import (
	"context"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

const (
	maxConsoleReplies = 200_000
	// A reply without a line end counts after this much silence, in which more digits could have come.
	lineSilence = 500 * time.Millisecond
	// A line that comes within followTime of a reply may be a part of it.
	followTime   = 200 * time.Millisecond
	maxFollowing = 100
)

// linesStage runs the submission's own clients, and reads what they print.
type linesStage struct {
	*consoleRun
	mu         sync.Mutex
	transcript Transcript
}

// RunConsole runs a submission on the wall clock, with its own clients. The finding says why
// the run ended early, if it did.
func RunConsole(ctx context.Context, plan ConsolePlan, submission *Submission, options Options) (*Transcript, *scenarios.Finding) {
	var s *linesStage
	r, processes, halt := runOnWallClock(ctx, plan, submission, options, func() consoleStage {
		s = &linesStage{transcript: Transcript{Replies: map[string][]Reply{}, Unmatched: map[string][]string{}}}
		return s
	})
	if s.consoleRun == nil {
		return &s.transcript, halt
	}
	// What was cut off in the middle of a reply could be misread, and is only quoted.
	s.endLines(time.Now(), func(line string) bool { return r.console.Match(line) == nil })
	s.transcript.Processes, s.transcript.Lag = processes, time.Duration(r.lag.Load())
	submission.recordStart(plan.Scenario, halt, outset{answered: len(s.transcript.Replies) > 0, early: s.transcript.Ended <= 0, weight: 1})
	return &s.transcript, excuse(halt, processes)
}

func (s *linesStage) runsClients() bool { return true }

func (s *linesStage) connect(r *consoleRun) (*links.Network, error) {
	s.consoleRun = r
	if r.hasLinks() {
		s.transcript.Links = map[scenarios.Link]bool{}
	}
	for _, m := range r.members {
		if m.Role == ClientRole {
			m.output.onLine = func(line string) { s.hear(m.ID, line) }
		}
	}
	network := links.NewNetwork(s.observe)
	network.Set(links.Policy{State: func(links.Link, bool) faults.State { return faults.Open }})
	return network, nil
}

// route passes any protocol on, since nothing here needs to be read.
func (s *linesStage) route(from, to *member, listener net.Listener) {
	s.network.RouteTCP(links.Link{From: from.ID, To: to.ID}, listener, to.target(), "console")
}

func (s *linesStage) observe(m links.Message) (delivered func()) {
	s.noteAddresses(m)
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Until(s.start) < paced.Margin(s.Scenario.SlotLength) {
		s.transcript.Links[m.Link] = true
	}
	return func() {}
}

func (s *linesStage) play(ctx context.Context) error {
	err := sleep(ctx, time.Until(s.start))
	for _, m := range s.members {
		if err == nil && m.started && m.life == nil {
			err = s.launch(m)
		}
	}
	for enough := false; err == nil && !enough && time.Now().Before(s.end()); {
		err = sleep(ctx, consoleTick)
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
		if m.Role == ClientRole {
			m.output.endLine(before, wanted)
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
		s.abort(stop{scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "limit",
			Message: fmt.Sprintf("Client %s printed more than %d replies; give its script some waits.", client, maxConsoleReplies)}})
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
