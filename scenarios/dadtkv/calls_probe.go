package dadtkv

import (
	"context"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

var usualServers = []scenarios.Server{{ID: "TM1", Role: tm}, {ID: "TM2", Role: tm}, {ID: "TM3", Role: tm}, {ID: "LM1", Role: lm}, {ID: "LM2", Role: lm}, {ID: "LM3", Role: lm}}

// probe writes a value and reads it back at one manager, and finds what an unset key reads as.
func probe(ctx context.Context, own []scenarios.Server, a console.Attempt) console.Probed[manners] {
	return console.Probe(a, tm, usualServers, own, func(variant console.Variant) console.Probed[manners] {
		bound, _ := a.Bind(operations)
		m := manners{bound: bound[transactionOp], firstNumber: variant.FirstNumber}
		s := &scenarios.Scenario{Servers: variant.Servers, SlotLength: time.Second, Schedule: make(scenarios.Schedule, 1), Clients: []scenarios.Client{{ID: "probe"}}}
		for _, text := range []string{"write x=41, y=42", "read x, y", "read z"} {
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
		case m.valuesIn(replies[1], []string{"x", "y"}).String() != "x=41, y=42":
			probed.Doubt = console.Unexplained("x=41 and y=42, which had just been written", replies[1:2])
		case len(replies) == 3 && m.valuesIn(replies[2], []string{"z"})["z"].Set:
			probed.Manners.unset = strconv.FormatInt(m.valuesIn(replies[2], []string{"z"})["z"].Value, 10)
		}
		return probed
	})
}
