package declared

import (
	"maps"
	"slices"
	"strconv"

	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const setLeader = "set_leader"

// debugPairs has the calls that begin a condition, and those that end it.
var debugPairs = [][2]string{{"freeze", "unfreeze"}, {"slow", "unslow"}}

func leaderValues(id, leader string) mapping.Values {
	return mapping.Values{
		Texts:   scenarios.Fields{"id": id, "leader": leader, "is_leader": strconv.FormatBool(id == leader)},
		Numbers: scenarios.Fields{"id": strconv.Itoa(numberOf(id)), "leader": strconv.Itoa(numberOf(leader))},
	}
}

func (s *spec) readDebugCalls() {
	known := slices.Concat(debugPairs[0][:], debugPairs[1][:], []string{setLeader})
	sample := leaderValues(s.roles[0].ID(0), s.roles[0].ID(0))
	s.debugCalls = map[string]*binding{}
	for name, written := range s.Debug {
		if !slices.Contains(known, name) {
			s.report(written.Line, textfile.Unknown("debug call", name, known))
		}
		if written.Value.Reply != nil || written.Value.When != nil {
			s.fail(written.Line, "keep only call: and request:", "the reply to a debug call is not read")
		}
		before := len(s.problems)
		s.debugCalls[name] = s.bind(written.Value, written.Line, slices.Sorted(maps.Keys(sample.Texts)))
		if len(s.problems) == before {
			_, err := s.debugCalls[name].request.Fill(sample)
			s.report(written.Line, err)
		}
	}
	for _, pair := range debugPairs {
		begin, end := s.Debug[pair[0]].Line, s.Debug[pair[1]].Line
		if (begin > 0) != (end > 0) {
			s.fail(max(begin, end), "add the other one", "%s and %s must be used together", pair[0], pair[1])
		}
	}
}

// isSteered says that the schedule's suspicions reach the servers.
func (s *spec) isSteered() bool {
	return s.Control || s.debugCalls[setLeader] != nil
}

// Calls implements hosting.Host. A server is woken first and frozen last, in case it answers nothing while frozen.
func (d *driver) Calls(id string, from, to hosting.Condition) (calls []hosting.Call) {
	add := func(name string, wanted bool) {
		b := d.debugCalls[name]
		if wanted && b != nil {
			request, _ := b.request.Fill(leaderValues(id, to.Leader))
			calls = append(calls, hosting.Call{Method: mapping.Path(b.method), Request: request, Reply: dynamicpb.NewMessage(b.method.Output())})
		}
	}
	add("unfreeze", from.Frozen && !to.Frozen)
	add("unslow", from.Slow && !to.Slow)
	add("slow", to.Slow && !from.Slow)
	add(setLeader, from.Leader != to.Leader)
	add("freeze", to.Frozen && !from.Frozen)
	return calls
}
