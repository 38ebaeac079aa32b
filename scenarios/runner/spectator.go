package runner

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const spectatorTick = 30 * time.Millisecond

// Sighting is one thing that has happened. It has one of the parts after At.
type Sighting struct {
	At time.Duration
	// Slot has begun.
	Slot int
	// Server has printed Text.
	Server, Text string
	// Message is one between servers. It is described by Name and Text.
	Message *scenarios.Message
	Name    string
	// Operation was asked for, or has got the Answer.
	Operation *scenarios.Operation
	Answer    *scenarios.Answer
	Event     *scenarios.Event
	Incident  *scenarios.Incident
}

// spectator reads a history as it grows.
type spectator struct {
	run *run

	// looking guards the counts of what has been shown.
	looking                            sync.Mutex
	slots, messages, events, incidents int
	// answers counts them for each operation.
	answers []int
	known   map[string]bool

	printing sync.Mutex
	printed  []Sighting
}

// follow returns the function that ends it.
func (s *spectator) follow(ctx context.Context) (stop func()) {
	s.known = map[string]bool{}
	for _, server := range s.run.servers {
		server.Output.OnLine = func(text string) {
			s.printing.Lock()
			defer s.printing.Unlock()
			s.printed = append(s.printed, Sighting{At: s.run.recorder.Now(), Server: server.ID, Text: text})
		}
	}
	following, cancel := context.WithCancel(ctx)
	go func() {
		for process.Sleep(following, spectatorTick) == nil {
			s.look(ctx)
		}
	}()
	return func() {
		cancel()
		s.look(ctx)
	}
}

func (s *spectator) look(ctx context.Context) {
	s.looking.Lock()
	defer s.looking.Unlock()
	var news []Sighting
	s.run.recorder.Locked(func() { news = s.newsIn(&s.run.recorder.History) })
	s.printing.Lock()
	news, s.printed = append(news, s.printed...), nil
	s.printing.Unlock()
	for i, sighting := range news {
		if sighting.Message != nil {
			news[i].Name, news[i].Text = s.describe(ctx, *sighting.Message)
		}
	}
	slices.SortStableFunc(news, func(a, b Sighting) int { return cmp.Compare(a.At, b.At) })
	if news != nil {
		s.run.settings.Attendant.See(news)
	}
}

func (s *spectator) newsIn(h *scenarios.History) (news []Sighting) {
	for ; s.slots < len(h.SlotStarts); s.slots++ {
		news = append(news, Sighting{At: h.SlotStarts[s.slots], Slot: s.slots + 1})
	}
	for ; s.messages < len(h.Messages); s.messages++ {
		m := h.Messages[s.messages]
		if s.run.scenario.Server(m.From) != nil && s.run.scenario.Server(m.To) != nil {
			news = append(news, Sighting{At: m.Sent, Message: &m})
		}
	}
	for ; s.events < len(h.Events); s.events++ {
		news = append(news, Sighting{At: h.Events[s.events].At, Event: new(h.Events[s.events])})
	}
	for ; s.incidents < len(h.Incidents); s.incidents++ {
		news = append(news, Sighting{At: h.Incidents[s.incidents].At, Incident: new(h.Incidents[s.incidents])})
	}
	for place, op := range h.Operations {
		if place == len(s.answers) {
			s.answers = append(s.answers, 0)
			news = append(news, Sighting{At: op.Call, Operation: new(*op)})
		}
		for _, answer := range op.Answers[s.answers[place]:] {
			news = append(news, Sighting{At: answer.At, Operation: new(*op), Answer: &answer})
		}
		s.answers[place] = len(op.Answers)
	}
	return news
}

// describe asks the server for a type over a connection of its own, since the run's may be about to close.
func (s *spectator) describe(ctx context.Context, m scenarios.Message) (name, content string) {
	id := m.To
	if m.Response {
		id = m.From
	}
	server := s.run.server(id)
	dictionary := s.run.dictionary(server.Role)
	symbols := map[string]bool{}
	links.Symbols(m.Method, m.Payload, symbols)
	maps.DeleteFunc(symbols, func(symbol string, _ bool) bool { return s.known[server.Role+" "+symbol] })
	if s.run.host != nil {
		dictionary.Know(s.run.host.Types())
	}
	if len(symbols) == 0 {
		return dictionary.Describe(m.Method, m.Response, m.Payload)
	}
	conn, err := s.run.network.Dial(server.target())
	if err == nil {
		dictionary.Learn(ctx, conn, slices.Sorted(maps.Keys(symbols)))
		_ = conn.Close()
	}
	for symbol := range symbols {
		s.known[server.Role+" "+symbol] = true
	}
	return dictionary.Describe(m.Method, m.Response, m.Payload)
}
