package dadtkv

import (
	"bytes"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/runner/console"
	"google.golang.org/protobuf/proto"
)

var usualServers = []scenarios.Server{
	{ID: "TM1", Role: tm}, {ID: "TM2", Role: tm}, {ID: "TM3", Role: tm}, {ID: "LM1", Role: lm}, {ID: "LM2", Role: lm}, {ID: "LM3", Role: lm},
}

// These keys are long enough to be recognised in a message.
const (
	firstKey  = "apples"
	secondKey = "pears"
	unsetKey  = "plums"
	written   = firstKey + "=41, " + secondKey + "=42"
)

// probe writes two values and reads them back at one manager, and finds what an unset key reads as.
func probe(ctx context.Context, own []scenarios.Server, a console.Attempt) console.Probed[manners] {
	return console.Probe(a, tm, usualServers, own, func(variant console.Variant) console.Probed[manners] {
		bound, _ := a.Bind(operations)
		m := manners{bound: bound[transactionOp], firstNumber: variant.FirstNumber}
		s := &scenarios.Scenario{Servers: variant.Servers, SlotLength: time.Second, Schedule: make(scenarios.Schedule, 1), Clients: []scenarios.Client{{ID: "probe"}}}
		for _, text := range []string{"write " + written, "read " + firstKey + ", " + secondKey, "read " + unsetKey} {
			request, _ := parseRequest(text)
			s.Clients[0].Steps = append(s.Clients[0].Steps, scenarios.Step{Request: request, Slot: 1})
		}
		var replies []calls.Reply
		outcome := runSubmitters(ctx, a, variant.Pace, func() *submitter {
			replies = nil
			c := newSubmitter(m, s, variant.Pace)
			c.heard = func(_ *scenarios.Operation, reply calls.Reply) { replies = append(replies, reply) }
			return c
		})
		probed := console.Probed[manners]{Manners: m, Outcome: outcome}
		if len(replies) >= 2 {
			// A server may well die of a key that is not set. That costs only the scenarios which read one.
			probed.Halt = nil
		}
		switch {
		case probed.Halt != nil:
		case len(replies) < 2:
			probed.Doubt = console.Unexplained("a commit", replies)
		case m.valuesIn(replies[1], []string{firstKey, secondKey}).String() != written && !m.answersEarly(s, outcome.History, replies[1]):
			probed.Doubt = console.Unexplained(written+", which had just been written", replies[1:2])
		case len(replies) == 3 && m.valuesIn(replies[2], []string{unsetKey})[unsetKey].Set:
			probed.Manners.unset = strconv.FormatInt(m.valuesIn(replies[2], []string{unsetKey})[unsetKey].Value, 10)
		}
		return probed
	})
}

// answersEarly tells a store that answers before it executes from calls that were guessed wrongly. Its reply has a place for
// values, so it is more than a receipt. Keys that its manager has passed on show which parts of a request it has understood.
func (m manners) answersEarly(s *scenarios.Scenario, h *scenarios.History, toRead calls.Reply) bool {
	passedOn := func(key string) bool {
		return slices.ContainsFunc(h.Messages, func(message scenarios.Message) bool {
			return s.Server(message.From) != nil && s.Server(message.To) != nil && bytes.Contains(message.Payload, []byte(key))
		})
	}
	beforeMajority := commitsHadChains(s, &scenarios.History{Operations: h.Operations[:1]}) != nil
	// No other choice of fields could find anything in it.
	isEmpty := proto.Size(toRead.Message) == 0
	return m.bound.Has(valuePart) && passedOn(firstKey) && (beforeMajority || isEmpty && passedOn(unsetKey))
}
