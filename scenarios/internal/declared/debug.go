package declared

import (
	"maps"
	"slices"
	"strconv"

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
		if s.script.Function(name) != nil {
			s.fail(written.Line, "keep one of the two", "the script has a function %s too", name)
		}
		if written.Value.Reply != nil || written.Value.When != nil || written.Value.Function.Line+written.Value.Stale.Line > 0 {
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
		if s.hasHook(pair[0]) != s.hasHook(pair[1]) {
			s.fail(max(s.Debug[pair[0]].Line, s.Debug[pair[1]].Line, s.Script.Line), "add the other one", "%s and %s must be used together", pair[0], pair[1])
		}
	}
	if s.tolerates(debugFreezes) && !s.layout.FreezesItself {
		s.fail(s.Faults.Line, "add freeze: and unfreeze: under debug:", "%s needs a debug call", debugFreezes)
	}
	s.checkHookNames()
}

// isSteered says that the schedule's suspicions reach the servers.
func (s *spec) isSteered() bool {
	return s.Control || s.hasHook(setLeader) || s.hasHook(electHook)
}

// Steer implements hosting.Host. A server is woken first and frozen last, in case it answers nothing while frozen.
func (d *driver) Steer(servers hosting.Servers, id string, from, to hosting.Condition) (err error) {
	do := func(name string, isWanted bool) {
		b := d.debugCalls[name]
		switch {
		case !isWanted || err != nil:
		case b != nil:
			request, _ := b.request.Fill(leaderValues(id, to.Leader))
			_, err = servers.Steer(name, id, hosting.Call{Method: b.method, Request: request, Tolerates: func(error) bool { return false }})
		default:
			_, err = d.callHook(name, d.serverObject(servers, name, id), to.Leader)
		}
	}
	do("unfreeze", from.Frozen && !to.Frozen)
	do("unslow", from.Slow && !to.Slow)
	do("slow", to.Slow && !from.Slow)
	do(setLeader, from.Leader != to.Leader)
	do("freeze", to.Frozen && !from.Frozen)
	return err
}
