package assignment

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Builder puts a scenario together for the readers of configs, YAML and features. Each method
// checks its own piece, so that a reader can tell the line that is wrong. Servers come first.
type Builder struct {
	declared   []string
	Assignment *Assignment
	// Scenario is the work in progress. Fields that need no check may be set directly.
	Scenario *scenarios.Scenario

	// described says which slots the schedule has had.
	described []bool
	// lastMentioned is the last slot that anything but the schedule needs.
	lastMentioned int
	turns         map[int]int
	steps         int
}

// NewBuilder starts an empty scenario.
func (a *Assignment) NewBuilder() *Builder {
	return &Builder{
		Assignment: a, turns: map[int]int{},
		Scenario: &scenarios.Scenario{Assignment: a.Name, SlotLength: scenarios.DefaultSlotLength},
	}
}

// AddServer declares a server.
func (b *Builder) AddServer(idText, role, address string) error {
	id, err := b.newID(idText)
	switch roles := b.Assignment.RoleNames(); {
	case err != nil:
		return err
	case !slices.Contains(roles, role):
		return textfile.Unknown("role", role, roles)
	case len(b.Scenario.Servers) == scenarios.MaxServers:
		return textfile.Hintf("use fewer", "more servers than the limit of %d", scenarios.MaxServers)
	}
	b.Scenario.Servers = append(b.Scenario.Servers, scenarios.Server{ID: id, Role: role, Address: address})
	return nil
}

func (b *Builder) newID(text string) (string, error) {
	id, err := b.Assignment.ParseID(text)
	if err == nil && (b.Scenario.Server(id) != nil || b.Scenario.Client(id) != nil) {
		return "", textfile.Hintf("give each server and client an id of its own", "there is a process %s already", id)
	}
	b.declared = append(b.declared, id)
	return id, err
}

// Declared lists the ids of the servers and the clients, in the order in which they were added.
func (b *Builder) Declared() []string {
	return slices.DeleteFunc(slices.Clone(b.declared), func(id string) bool { return b.Scenario.Server(id) == nil && b.Scenario.Client(id) == nil })
}

// ServerID finds a declared server, forgiving a difference of case.
func (b *Builder) ServerID(text string) (string, error) {
	ids := make([]string, len(b.Scenario.Servers))
	for i, server := range b.Scenario.Servers {
		ids[i] = server.ID
	}
	return b.find("server", text, ids)
}

// ServerIDs is ServerID for a list.
func (b *Builder) ServerIDs(texts []string) ([]string, error) {
	var ids []string
	for _, text := range texts {
		id, err := b.ServerID(text)
		if err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	return ids, nil
}

func (b *Builder) find(what, text string, ids []string) (string, error) {
	if id, err := b.Assignment.ParseID(text); err == nil {
		text = id
	}
	if slices.Contains(ids, text) {
		return text, nil
	}
	if alike := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !strings.EqualFold(id, text) }); len(alike) == 1 {
		return alike[0], nil
	}
	if len(ids) == 0 {
		return "", textfile.Hintf("it must be introduced first", "there is no %s %q", what, text)
	}
	return "", textfile.Hintf("the "+what+"s are "+textfile.List(ids, "and"), "there is no %s %q", what, text)
}

// Finish checks that the whole can be run, and puts it into its one usual order.
func (b *Builder) Finish() (*scenarios.Scenario, error) {
	s, err := b.FinishSetting()
	if err != nil {
		return nil, err
	}
	return s, b.Assignment.Validate(s)
}

// FinishSetting is Finish for those who need only the servers and the schedule.
func (b *Builder) FinishSetting() (*scenarios.Scenario, error) {
	s := b.Scenario
	if len(s.Servers) == 0 {
		return nil, textfile.Hintf("declare the servers first", "the scenario has no servers")
	}
	roles := b.Assignment.RoleNames()
	slices.SortStableFunc(s.Servers, func(x, y scenarios.Server) int {
		return cmp.Or(slices.Index(roles, x.Role)-slices.Index(roles, y.Role), b.compareIDs(x.ID, y.ID))
	})
	for _, client := range s.Clients {
		slices.SortStableFunc(client.Steps, func(x, y scenarios.Step) int { return cmp.Or(x.Slot-y.Slot, x.Turn-y.Turn) })
	}
	// Named clients with scripts keep their order; the others follow as they first ask.
	slices.SortStableFunc(s.Clients, func(x, y scenarios.Client) int {
		first, second := firstStep(x), firstStep(y)
		return cmp.Or(b.compareIDs(x.ID, y.ID), first.Slot-second.Slot, first.Turn-second.Turn)
	})
	slices.Sort(s.Cuts)
	s.Cuts = slices.Compact(s.Cuts)
	return s, cmp.Or(b.finishSchedule(), b.finishFaults())
}

func (b *Builder) compareIDs(x, y string) int {
	if !b.Assignment.NumericIDs {
		return 0
	}
	first, _ := strconv.Atoi(x)
	second, _ := strconv.Atoi(y)
	return first - second
}

func firstStep(client scenarios.Client) scenarios.Step {
	if len(client.Steps) == 0 {
		return scenarios.Step{}
	}
	return client.Steps[0]
}
