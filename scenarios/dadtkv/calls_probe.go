package dadtkv

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/existing"
	"github.com/boneyard/boneyard/scenarios/runner"
)

var usualServers = []scenarios.Server{{ID: "TM1", Role: tm}, {ID: "TM2", Role: tm}, {ID: "TM3", Role: tm}, {ID: "LM1", Role: lm}, {ID: "LM2", Role: lm}, {ID: "LM3", Role: lm}}

// probe writes a value and reads it back at one manager, and finds what an unset key reads as.
func probe(ctx context.Context, own []scenarios.Server, submission *runner.Submission, options runner.Options) existing.Probed[manners] {
	return existing.Probe(submission, tm, usualServers, own, func(attempt existing.Attempt) existing.Probed[manners] {
		bound, _ := existing.Bind(submission, operations)
		m := manners{bound: bound[transactionOp], firstNumber: attempt.FirstNumber}
		s := &scenarios.Scenario{Servers: attempt.Servers, SlotLength: time.Second, Schedule: make(scenarios.Schedule, 1), Clients: []scenarios.Client{{ID: "probe"}}}
		for _, text := range []string{"write x=41, y=42", "read x, y", "read z"} {
			request, _ := parseRequest(text)
			s.Clients[0].Steps = append(s.Clients[0].Steps, scenarios.Step{Request: request, Slot: 1})
		}
		var replies []calls.Reply
		outcome, halt := runSubmitters(ctx, submission, options, attempt.Pace, func() *submitter {
			replies = nil
			c := newSubmitter(m, s, attempt.Pace)
			c.heard = func(_ *scenarios.Operation, reply calls.Reply) { replies = append(replies, reply) }
			return c
		})
		probed := existing.Probed[manners]{Habits: m, History: outcome.History}
		switch {
		case len(replies) < 2:
			probed.Halt = cmp.Or(halt, existing.Unexplained("a commit", replies))
		case m.valuesIn(replies[1], []string{"x", "y"}).String() != "x=41, y=42":
			probed.Halt = existing.Unexplained("x=41 and y=42, which had just been written", replies[1:2])
		case len(replies) == 3 && m.valuesIn(replies[2], []string{"z"})["z"].Set:
			probed.Habits.unset = strconv.FormatInt(m.valuesIn(replies[2], []string{"z"})["z"].Value, 10)
		}
		return probed
	})
}
