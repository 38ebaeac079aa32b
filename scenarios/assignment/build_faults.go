package assignment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// faultShape says which parts a kind of fault has.
type faultShape struct {
	ofClient, single, to, nobody bool
}

var faultShapes = map[scenarios.FaultKind]faultShape{
	scenarios.Freeze: {single: true}, scenarios.Crash: {single: true}, scenarios.Drop: {single: true}, scenarios.Slow: {single: true},
	scenarios.Depose: {nobody: true}, scenarios.Settle: {nobody: true}, scenarios.Late: {},
	scenarios.Hold: {to: true}, scenarios.Partition: {to: true}, scenarios.Cut: {to: true}, scenarios.Delay: {to: true},
	scenarios.Overtake: {to: true}, scenarios.Linger: {to: true}, scenarios.Lose: {to: true},
	scenarios.Defer: {single: true, to: true}, scenarios.Yield: {to: true},
	scenarios.Reach:  {ofClient: true, single: true, to: true},
	scenarios.Double: {ofClient: true, single: true}, scenarios.Repeat: {ofClient: true, single: true},
}

// AddFault starts a fault after the operations that its first slot has so far.
func (b *Builder) AddFault(f scenarios.Fault) error {
	shape, known := faultShapes[f.Kind]
	if !known {
		var names []string
		for _, kind := range slices.Sorted(maps.Keys(faultShapes)) {
			names = append(names, string(kind))
		}
		return textfile.Unknown("fault", string(f.Kind), names)
	}
	if err := cmp.Or(checkTrigger(f), checkPick(f), b.checkAmounts(f), b.resolveEnds(&f, shape), b.mention(f.Slots.Last)); err != nil {
		return err
	}
	slot := f.Slots.First
	if b.turns[slot] > 0 && f.Kind != scenarios.Late || f.Kind == scenarios.Settle {
		b.turns[slot]++
		f.Turn = b.turns[slot]
	}
	b.Scenario.Faults = append(b.Scenario.Faults, f)
	return nil
}

func checkTrigger(f scenarios.Fault) error {
	switch {
	case f.Trigger == scenarios.BeforeNext:
	case f.Trigger != scenarios.AfterMessage && f.Trigger != scenarios.AfterAnswer:
		return textfile.Unknown("trigger", string(f.Trigger), []string{string(scenarios.AfterMessage), string(scenarios.AfterAnswer)})
	case !f.Counts() || f.Count == 0:
		return textfile.Hintf("use this only with a freeze or a crash, and with a count of at least 1", "the fault cannot come at once after %d %ss", f.Count, f.Trigger)
	}
	return nil
}

// ErrNoSuchPlace is for a Pick whose place is below 1.
var ErrNoSuchPlace = textfile.Hintf("the first message has the place 1", "there is no message with that place")

func checkPick(f scenarios.Fault) error {
	isOdd := func(r rune) bool { return r != ' ' && !scenarios.IsNameRune(r) }
	switch {
	case f.Pick == (scenarios.Pick{}) && f.Kind != scenarios.Defer:
	case f.Kind != scenarios.Hold && f.Kind != scenarios.Linger && f.Kind != scenarios.Defer:
		return textfile.Hintf("only a hold, a linger and a defer do", "a fault of the kind %s cannot name a message", f.Kind)
	case f.Pick.Place < 1:
		return ErrNoSuchPlace
	case len(f.From) > 1:
		return textfile.Hintf("write a step for each sender", "a fault that names a message has one sender")
	case len(f.Pick.Name) > scenarios.MaxNameBytes || strings.ContainsFunc(f.Pick.Name, isOdd):
		return textfile.Hintf(`write the method alone, as in "Accept" or "Accept reply"`, "no message has the name %q", textfile.Shorten(f.Pick.Name, scenarios.MaxNameBytes))
	}
	return nil
}

func (b *Builder) checkAmounts(f scenarios.Fault) error {
	freezes := scenarios.Fault.Counts
	sweeps := func(other scenarios.Fault) bool { return other.Count == scenarios.EveryCount }
	switch others := b.Scenario.Faults; {
	case len(others) == scenarios.MaxFaults:
		return textfile.Hintf("use fewer", "more faults than the limit of %d", scenarios.MaxFaults)
	case f.Count < scenarios.EveryCount || f.Count != 0 && !freezes(f):
		return textfile.Hintf("only a freeze or a crash has a count of messages, and it must be 0 or more", "the fault cannot have the count %d", f.Count)
	case (f.Kind == scenarios.Delay) != (f.Delay > 0) || f.Delay > scenarios.MaxDelay:
		return textfile.Hintf("for a longer delay, hold the messages instead", "only a delay has a length, from 1 to %d ms", scenarios.MaxDelay.Milliseconds())
	case (f.Kind == scenarios.Drop || f.Kind == scenarios.Crash) && f.Slots.First != f.Slots.Last:
		return textfile.Hintf("name one slot", "a %s happens once", f.Kind)
	case freezes(f) && slices.ContainsFunc(others, sweeps), sweeps(f) && slices.ContainsFunc(others, freezes):
		return textfile.Hintf("hold links instead, or split the scenario", "a scenario with a sweep can have no other freeze or crash within a slot")
	}
	return nil
}

func (b *Builder) resolveEnds(f *scenarios.Fault, shape faultShape) (err error) {
	if (len(f.From) == 0) != shape.nobody || shape.single && len(f.From) > 1 || shape.to != (len(f.To) > 0) {
		return textfile.Hintf("see the reference of faults", "a fault of the kind %s names too many processes, or too few", f.Kind)
	}
	if shape.ofClient {
		// The client may be introduced by a later step, so Finish looks for it.
		id, err := b.Assignment.ParseID(f.From[0])
		if f.From = []string{id}; err != nil {
			return err
		}
	} else if f.From, err = b.ServerIDs(f.From); err != nil {
		return err
	}
	if f.To, err = b.ServerIDs(f.To); err != nil {
		return err
	}
	for _, id := range f.From {
		if slices.Contains(f.To, id) {
			return textfile.Hintf("name different servers for the two ends of the link", "server %s is on both sides", id)
		}
	}
	return nil
}

func (b *Builder) finishFaults() error {
	s := b.Scenario
	slices.SortStableFunc(s.Faults, func(x, y scenarios.Fault) int { return cmp.Or(x.Slots.First-y.Slots.First, x.Turn-y.Turn) })
	if s.Order != nil && s.Unenforced {
		return textfile.Hintf("enforce the freezes", "messages cannot pass one at a time while freezes are only announced")
	}
	for _, f := range s.Faults {
		err := b.checkFits(f)
		if err != nil {
			return err
		}
	}
	return nil
}

// checkFits holds a fault against the assignment and the whole scenario.
func (b *Builder) checkFits(f scenarios.Fault) error {
	s := b.Scenario
	switch {
	case s.Checkpoint || s.Unenforced:
		return textfile.Hintf("let clients make the calls, and enforce the freezes",
			"faults within a slot cannot be combined with a checkpoint, in which some servers do not run, or with unenforced freezes")
	case f.Kind == scenarios.Crash && !b.Assignment.Failures.Crashes:
		return textfile.Hintf("freeze it instead", "servers of %s do not crash", b.Assignment.Title)
	case f.Kind == scenarios.Depose && (b.Assignment.Contract == nil || b.Assignment.Contract.Source == nil):
		return textfile.Hintf("name the server in a partition", "in %s the answers do not show which server is the leader", b.Assignment.Title)
	case f.Kind == scenarios.Late && b.Assignment.Contract != nil:
		return textfile.Hintf("hold their messages instead", "servers of %s are not told of slots", b.Assignment.Title)
	case f.Kind == scenarios.Linger && !b.Assignment.Failures.Crashes:
		return textfile.Hintf("just hold the messages", "servers of %s do not crash, so a message cannot outlive its sender", b.Assignment.Title)
	case f.Kind == scenarios.Crash && !s.Running(f.Slots.First, f.From[0]):
		return textfile.Hintf("list it as crashed only from the next slot on", "server %s is not running in slot %d", f.From[0], f.Slots.First)
	case f.Kind == scenarios.Crash && !b.Assignment.Failures.Restarts && s.Running(f.Slots.Last+1, f.From[0]):
		return textfile.Hintf(fmt.Sprintf("add slot %d to the schedule, and list the server as crashed there", f.Slots.Last+1), "server %s crashes in slot %d, and cannot restart", f.From[0], f.Slots.Last)
	case faultShapes[f.Kind].ofClient && s.Client(f.From[0]) == nil:
		return textfile.Hintf("give that client an operation", "there is no client %s", f.From[0])
	}
	return nil
}
