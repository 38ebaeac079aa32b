// The command course has an assignment and a step of its own, made of the names that docs/extending.md shows.
package main

import (
	"fmt"
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/system/api/chimerapb"
)

// driver counts ticks as deposits of 1, so that Chimera's reference can serve it.
type driver struct {
	scenario *boneyard.Scenario
}

func (driver) Config(servers []boneyard.Server) (config string) {
	for _, server := range servers {
		config += fmt.Sprintf("P %s chimera http://%s\n", server.ID, server.Address)
	}
	return config + "S 1\nD 1000\n"
}

func (d driver) Route(call *boneyard.Call, up func(string) bool) boneyard.Route {
	return runner.Nearest(d.scenario, d.scenario.Group("counter"), call, up)
}

func (driver) Call(*boneyard.Call) (method string, request, reply proto.Message) {
	return chimerapb.Chimera_Deposit_FullMethodName, &chimerapb.Operation{Amount: "1"}, &chimerapb.Result{}
}

func (driver) Answer(_ boneyard.Request, reply proto.Message) boneyard.Answer {
	return boneyard.Answer{Result: boneyard.Fields{"count": reply.(*chimerapb.Result).GetBalance()}}
}

func (driver) Observe(*boneyard.Call, boneyard.Answer) {}

func (driver) Due(_ int, pending []*boneyard.Call, _ func(from, to string) bool) *boneyard.Debt {
	if len(pending) == 0 {
		return nil
	}
	return &boneyard.Debt{Kind: runner.Required, Operation: pending[0]}
}

func (driver) Overdue(int, boneyard.Debt) string { return "A tick got no answer." }
func (driver) Audit(int) []boneyard.Request      { return nil }

func staysSmall(_ *boneyard.Scenario, h *boneyard.History) *boneyard.Finding {
	for _, call := range h.Operations {
		if call.First() != nil && call.First().Result["count"] == "4" {
			return boneyard.Breach("small", "%s counted to 4.", call)
		}
	}
	return nil
}

func main() {
	tick := boneyard.Request{Op: "tick", Text: "tick"}
	boneyard.RegisterAssignment(
		boneyard.Core{
			Name: "tally", NumericIDs: true, Roles: []boneyard.Role{{Name: "counter", Noun: "counter"}},
			Failures: boneyard.Failures{Crashes: true, Restarts: true},
			Requests: boneyard.Requests{
				Parse: func(string) (boneyard.Request, error) { return tick, nil }, Examples: []string{"tick"}, Results: []string{"count"},
			},
			NewDriver: func(s *boneyard.Scenario) boneyard.Driver { return driver{s} },
			Rules:     []boneyard.Rule{staysSmall},
		},
		boneyard.Words{Hints: map[string]string{"small": "Stop at 3."}},
		assignment.Lint{}, assignment.Configs{}, boneyard.Search{}, boneyard.Histories{},
		assignment.Subject(func(*boneyard.Scenario) string { return "counter" }),
	)
	boneyard.RegisterStep(boneyard.Step{
		Pattern: `the clock ticks (\d+) times`, Example: "the clock ticks 2 times",
		Build: func(b *boneyard.Builder, args []string) (err error) {
			times, _ := strconv.Atoi(args[0])
			for i := 0; i < times && err == nil; i++ {
				err = b.Pin(1, assignment.Pinned{Client: "7", Request: tick})
			}
			return err
		},
	})
	boneyard.Main()
}
