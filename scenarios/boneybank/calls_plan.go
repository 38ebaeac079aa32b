package boneybank

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

const (
	// healingSlots leave time for what could not be asked earlier. A run ends as soon as all is answered.
	healingSlots = 4
	// maxPinned operations fit into a few slots.
	maxPinned = 400
	// A float is right to the last written place up to this many units of that place.
	maxFloatUnits = 1 << 20
)

func requestsOf(s *scenarios.Scenario) (requests []scenarios.Request) {
	for _, client := range s.Clients {
		for _, step := range client.Steps {
			if !step.IsWait() {
				requests = append(requests, step.Request)
			}
		}
	}
	return requests
}

func isSwap(request scenarios.Request) bool {
	return request.Op == compareAndSwap
}

func expects(s *scenarios.Scenario, kinds ...scenarios.Kind) bool {
	return slices.ContainsFunc(s.Expect, func(e scenarios.Expectation) bool { return slices.Contains(kinds, e.Kind) })
}

func inAnySlot(s *scenarios.Scenario, holds func(slot int) bool) bool {
	for slot := 1; slot <= len(s.Schedule); slot++ {
		if holds(slot) {
			return true
		}
	}
	return false
}

// beyondStatement says what a scenario needs that the original statement does not give, or is nil.
func beyondStatement(s *scenarios.Scenario) error {
	suspectsAll := func(slot int, role string) bool {
		return s.Group(role) != nil && !slices.ContainsFunc(s.Group(role), func(id string) bool { return !s.Slandered(slot, id) })
	}
	slandersBank := func(slot int) bool {
		return slices.ContainsFunc(awake(s, slot, bank), func(id string) bool { return s.Slandered(slot, id) })
	}
	for place, id := range slices.Concat(s.Group(boney), s.Group(bank)) {
		if number(id) != place+1 {
			return errors.New("its server ids are not 1, 2, 3 and so on, as they are in the course's configs")
		}
	}
	requests := requestsOf(stage(s))
	switch {
	case slices.ContainsFunc(s.Schedule, func(slot scenarios.Slot) bool { return len(slot.Suspicions) > 0 }):
		return errors.New("a config cannot say who suspects whom")
	case inAnySlot(s, func(slot int) bool { return suspectsAll(slot, boney) || suspectsAll(slot, bank) }):
		return errors.New("the original statement names no leader for a tier in which all servers are suspected")
	case expects(s, LowestLeads) && inAnySlot(s, slandersBank):
		return errors.New("the original statement does not say whether a server suspects itself")
	case len(requests) > maxPinned && !slices.ContainsFunc(s.Clients, assignment.Scripted):
		return fmt.Errorf("it has more than %d operations", maxPinned)
	case slices.ContainsFunc(requests, func(r scenarios.Request) bool { return number(r.Args[slotField]) > console.MaxSlots }):
		return fmt.Errorf("it names a slot beyond %d", console.MaxSlots)
	}
	return cmp.Or(console.Unfit(s), beyondFloat(s, requests))
}

// fitsEveryConsole also leaves out what the course's projects have only now and then.
func fitsEveryConsole(s *scenarios.Scenario) error {
	switch {
	case expects(s, HonestRoles):
		return errors.New("it needs replies that say whether they come from the primary")
	case slices.ContainsFunc(requestsOf(stage(s)), func(r scenarios.Request) bool { return r.Args[ledger.AccountField] != "" }):
		return errors.New("it names accounts")
	}
	return beyondStatement(s)
}

func decimalsOf(requests []scenarios.Request) (decimals int32) {
	for _, request := range requests {
		_, fraction, _ := strings.Cut(request.Args[ledger.AmountField], ".")
		decimals = max(decimals, int32(len(fraction)))
	}
	return decimals
}

// beyondFloat refuses a scenario in which rounding could change an answer. A script is let through, as it is the course's own.
func beyondFloat(s *scenarios.Scenario, requests []scenarios.Request) error {
	total, isRounded, withdraws := 0.0, false, false
	for _, request := range requests {
		amount, _ := strconv.ParseFloat(request.Args[ledger.AmountField], 64)
		isRounded, withdraws = isRounded || amount*256 != math.Trunc(amount*256), withdraws || request.Op == ledger.Withdraw
		if request.Op == ledger.Deposit {
			total += amount
		}
	}
	if total*math.Pow10(int(decimalsOf(requests))) > maxFloatUnits || isRounded && withdraws && !slices.ContainsFunc(s.Clients, assignment.Scripted) {
		return errors.New("it needs exact decimal amounts, which the original statement does not ask for")
	}
	return nil
}

// beyondCalls says what a scenario needs that a submission's own methods do not have, or is nil.
func (t *bankClient) beyondCalls() error {
	switch s := t.played; {
	case !t.hearsSwaps && !s.Checkpoint && (expects(s, LowestLeads, HonestRoles) || requestsOf(s) == nil):
		return errors.New("it is about elections, and the bank servers' calls to Boney could not be read")
	case expects(s, HonestRoles) && (t.backupsDecline || !t.bound[ledger.Read].Has(primaryPart)):
		return errors.New("it checks whether a reply comes from the primary or a backup, and this submission's replies do not say that")
	}
	trial := newBankClient(t.manners, t.played, t.wall)
	for _, request := range requestsOf(t.played) {
		if request.Args[ledger.AccountField] != "" && !t.bound[request.Op].Uses(ledger.AccountField) {
			return errors.New("it names accounts, and this submission's requests have none")
		}
		_, _, _, err := trial.Call(&scenarios.Operation{Request: request}, console.Anywhere) //nolint:dogsled // Only the fit counts.
		if err != nil {
			return fmt.Errorf("%q does not fit this submission's request", request.Text)
		}
	}
	return nil
}

// configFor gives Boney some bank servers in its config, and slots for all that it is asked about.
func configFor(s *scenarios.Scenario, pace console.Pace) *scenarios.Scenario {
	healing := healingSlots
	for _, request := range requestsOf(s) {
		healing = max(healing, number(request.Args[slotField])+1-len(s.Schedule))
	}
	wall := pace.Config(s, healing)
	for s.Group(bank) == nil && len(wall.Group(bank)) < 3 {
		wall.Servers = append(slices.Clone(wall.Servers), scenarios.Server{ID: strconv.Itoa(len(wall.Servers) + 1), Role: bank})
	}
	return wall
}

func newBankClient(m manners, played, wall *scenarios.Scenario) *bankClient {
	return &bankClient{
		manners: m, played: played, wall: wall, outlooks: outlooks(wall), decimals: decimalsOf(requestsOf(played)), declined: map[*scenarios.Operation][]string{},
		Callers: console.NewCallers(played.Clients, m.firstNumber, func(place int) string { return strconv.Itoa(len(wall.Servers) + place + 1) }),
	}
}

// runClients makes a client for each start of a run.
func runClients(ctx context.Context, a console.Attempt, pace console.Pace, newClient func() *bankClient) console.Outcome {
	t := newClient()
	listed := *t.wall
	listed.Clients = t.Listed
	plan := console.Plan{
		Scenario: &listed, Pace: pace, ClientLine: "P {id} client {script}",
		Config: func(servers []scenarios.Server, clientLines, start string) string {
			return config.ForConsoles(&listed, roles, dialect, servers, clientLines, start)
		},
	}
	if t.played.Group(bank) == nil {
		plan.Absent = listed.Group(bank)
	}
	read := t.bound[ledger.Read]
	plan.CallsBack = read != nil && read.CallbackPath != ""
	if plan.CallsBack && !read.Uses(calls.Address) {
		plan.ClientLine = "P {id} client http://{host}:{port}"
	}
	outcome := a.RunCalls(ctx, plan, func() console.Script { return console.Script{Written: t.played, Client: newClient()} })
	for _, op := range outcome.History.Operations {
		op.Answers = slices.DeleteFunc(op.Answers, func(answer scenarios.Answer) bool { return answer.Result == nil })
	}
	return outcome
}
