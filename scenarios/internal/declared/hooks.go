package declared

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/grpc/codes"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/script"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// A function of the script that has one of these names is a hook. So is one that is named like a debug call.
const (
	setupHook    = "setup"
	electHook    = "elect"
	tickHook     = "tick"
	readyHook    = "ready"
	quorumHook   = "quorum"
	clientIDHook = "client_id"
)

// steeringHooks make calls.
var steeringHooks = []string{readyHook, setupHook, electHook, tickHook, setLeader, "freeze", "unfreeze", "slow", "unslow"}

// hookArguments has the hooks that get more than one.
var hookArguments = map[string]int{electHook: 3, tickHook: 2, setLeader: 2, quorumHook: 2, clientIDHook: 2}

// maxQuorumServers bounds the groups that are tried, which double with each server.
const maxQuorumServers = 12

func (s *spec) hasHook(name string) bool {
	return s.Debug[name].Line > 0 || s.script.Function(name) != nil
}

func (s *spec) hookNames() []string {
	return slices.DeleteFunc(slices.Clone(steeringHooks), func(name string) bool { return !s.hasHook(name) })
}

// checkHookNames finds the slips that only a run would show, and a hook that would never be called.
func (s *spec) checkHookNames() {
	if s.script == nil {
		return
	}
	for _, literal := range s.script.Literals {
		_, err := s.protos.Method(literal.Text)
		s.problems.Add(s.scriptFile, literal.Line, err)
	}
	known := append([]string{quorumHook, clientIDHook}, steeringHooks...)
	for _, name := range known {
		function := s.script.Function(name)
		given := cmp.Or(hookArguments[name], 1)
		if function != nil && function.Takes() > given {
			s.report(s.Script.Line, function.Blame(fmt.Errorf("%s gets only %s", name, textfile.Count(given, "argument"))))
		}
	}
	for _, name := range s.script.Functions() {
		isBound := false
		for _, written := range s.Operations.Value {
			isBound = isBound || written.Value.Function.Value == name
		}
		if !isBound && !slices.Contains(known, name) && !s.script.Uses(name) {
			unused := textfile.Hintf("name it in an operation's function:, or call it "+textfile.List(known, "or"), "nothing calls the function %s", name)
			s.report(s.Script.Line, s.script.Function(name).Blame(unused))
		}
	}
}

// halt ends a run for a mistake in the script. The halt that a call has given passes through.
func halt(err error) error {
	var stopped stop
	switch {
	case err == nil:
		return nil
	case errors.As(err, &stopped):
		return stopped.error
	}
	return (&evidence.Halt{Kind: evidence.ScriptFailed, Error: err.Error()}).Err()
}

// stop ends a function of the script for a cause outside it.
type stop struct {
	error
}

// callHook does nothing if the script has no such function.
func (s *spec) callHook(name string, arguments ...any) (any, error) {
	function := s.script.Function(name)
	if function == nil {
		return nil, nil
	}
	result, err := function.Call(arguments...)
	return result, halt(err)
}

// IsReady implements hosting.Host.
func (d *driver) IsReady(servers hosting.Servers, id string) (bool, error) {
	isReady, err := d.callHook(readyHook, d.serverObject(servers, readyHook, id))
	return script.Truth(isReady) || !d.hasHook(readyHook), err
}

// Hook implements hosting.Host.
func (d *driver) Hook(servers hosting.Servers, moment hosting.Moment, slot int) error {
	name := map[hosting.Moment]string{hosting.Started: setupHook, hosting.SlotBegun: electHook, hosting.Tick: tickHook}[moment]
	if !d.hasHook(name) {
		return nil
	}
	var all []any
	objects := map[string]any{}
	for _, server := range d.scenario.Servers {
		objects[server.ID] = d.serverObject(servers, name, server.ID)
		all = append(all, objects[server.ID])
	}
	previous := d.elected
	if moment == hosting.SlotBegun {
		d.elected = d.leaderIn(slot)
	}
	if moment == hosting.SlotBegun && d.elected == previous {
		return nil
	}
	_, err := d.callHook(name, all, objects[d.elected], objects[previous])
	return err
}

// leaderIn is the one that the first server which is up takes for the leader. It stays the last one while that is down.
func (d *driver) leaderIn(slot int) string {
	for _, id := range d.scenario.Group(d.front.Name) {
		leader := d.scenario.Leader(slot, id)
		if d.scenario.Active(slot, id) && d.scenario.Active(slot, leader) && !slices.Contains(d.scenario.Schedule.At(slot).Suspected, leader) {
			return leader
		}
	}
	return d.elected
}

func (d *driver) serverObject(servers hosting.Servers, hook, id string) script.Object {
	role := d.scenario.Server(id).Role
	call := d.callBuiltin(func(c scriptedCall) (any, error) {
		if hook == tickHook {
			// A tick also comes while the links that its server needs are held.
			c.expected = append(c.expected, mapping.Status{Code: codes.Canceled})
		}
		c.Tolerates = c.expects
		reply, err := servers.Steer(hook, id, c.Call)
		switch {
		case err != nil:
			return nil, stop{err}
		case reply == nil:
			return nil, nil
		}
		return mapping.ToPlain(reply.ProtoReflect()), nil
	})
	isUp := script.Builtin{Name: "is_up", Run: func([]any) (any, error) { return servers.IsUp(id), nil }}
	return script.Object{"id": id, "role": role, "index": slices.Index(d.scenario.Group(role), id), "is_up": isUp, "call": call}
}

// isQuorum asks the script whether some connected servers are enough to answer.
func (s *spec) isQuorum(scenario *scenarios.Scenario, group []string) (bool, error) {
	var connected, all []any
	for _, server := range scenario.Servers {
		all = append(all, server.ID)
		if slices.Contains(group, server.ID) {
			connected = append(connected, server.ID)
		}
	}
	key := fmt.Sprint(connected, all)
	known, isKnown := s.quorums.Load(key)
	if isKnown || connected == nil {
		return known == true, nil
	}
	function := s.script.Function(quorumHook)
	result, err := function.Call(connected, all)
	_, isTruth := result.(bool)
	switch {
	case err != nil:
		return false, err
	case !isTruth:
		return false, function.Blame(errors.New("quorum must return True or False"))
	}
	s.quorums.Store(key, result)
	return result == true, nil
}

// smallestQuorum tries the script's function on every group of a scenario's servers.
func (s *spec) smallestQuorum(scenario *scenarios.Scenario) (int, error) {
	count := len(scenario.Servers)
	if count > maxQuorumServers {
		return 0, textfile.Hintf("use fewer", "a script's quorum is for at most %d servers", maxQuorumServers)
	}
	smallest := count + 1
	for choice := 1; choice < 1<<count; choice++ {
		var group []string
		for i, server := range scenario.Servers {
			if choice>>i&1 == 1 {
				group = append(group, server.ID)
			}
		}
		isEnough, err := s.isQuorum(scenario, group)
		if err != nil {
			return 0, err
		}
		if isEnough {
			smallest = min(smallest, len(group))
		}
	}
	if smallest > count {
		return 0, s.script.Function(quorumHook).Blame(fmt.Errorf("even all %d servers are no quorum, so no answer would be due", count))
	}
	return smallest, nil
}

// identify lets the script choose a client's id. Boneyard's own clients have names in brackets.
func (d *driver) identify(client string) (identity, error) {
	own := identity{name: client, place: d.placeOf(client)}
	own.number = int64(own.place)
	function := d.script.Function(clientIDHook)
	if function == nil {
		return own, nil
	}
	chosen, err := function.Call(strings.Trim(client, "()"), own.place)
	switch id := chosen.(type) {
	case int64:
		own.name = strconv.FormatInt(id, 10)
		own.number = id
	case string:
		own.name = id
	default:
		if err == nil {
			err = function.Blame(errors.New("client_id must return a number or a text"))
		}
	}
	return own, err
}
