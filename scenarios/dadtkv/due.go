package dadtkv

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// silentSlots may begin before a manager must give up a suspect that does not answer.
const silentSlots = 5

func haveMajorities(s *scenarios.Scenario, slot int) bool {
	_, ofManagers := s.Living(slot, tm)
	_, ofLeases := s.Living(slot, lm)
	return ofManagers && ofLeases
}

// isCalm holds with both majorities, no fault, and every crashed server suspected by all its tier.
func isCalm(s *scenarios.Scenario, slot int) bool {
	return s.Detected(slot) && haveMajorities(s, slot) && !s.Disturbed(slot)
}

// isSteady holds if the slot before was calm too, and the same servers ran. By then a ping has had
// its time, and a new leader has finished the epoch that it inherited.
func isSteady(s *scenarios.Scenario, slot int) bool {
	return isCalm(s, slot) && isCalm(s, max(1, slot-1)) && !slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool {
		return s.Running(slot, server.ID) != (slot == 1 || s.Running(slot-1, server.ID))
	})
}

// dues follows the requests and epochs on the links. An implementation may order a request in the
// slot in which it comes or in the next, so what is due depends on what has happened.
type dues struct {
	scenario *scenarios.Scenario
	// requests holds those that some live transaction manager has not had in an epoch.
	requests []*request
	byName   map[string]*request
	// received holds, by manager, the epochs that it has acknowledged, and gapless how far all have come.
	received  map[string]map[int]bool
	gapless   map[string]int
	lastEpoch int
	// lastChange is the last slot in which a lease was granted, or a transaction manager was newly down or suspected so.
	lastChange int
	audited    map[string]bool
	now        standing
}

type request struct {
	lease
	// heardIn holds the slot in which each lease manager acknowledged it.
	heardIn map[string]int
	epoch   int
}

// standing is what the schedule says of one slot.
type standing struct {
	// faults counts the scenario's, since a person may add one within a slot.
	slot, faults               int
	managers, leaseManagers    []string
	calm, steady, unobstructed bool
}

func newDues(s *scenarios.Scenario) *dues {
	return &dues{scenario: s, byName: map[string]*request{}, received: map[string]map[int]bool{}, gapless: map[string]int{}, audited: map[string]bool{}}
}

func (d *dues) request(l lease) *request {
	if d.byName[l.name()] == nil {
		d.byName[l.name()] = &request{lease: l, heardIn: map[string]int{}}
		d.requests = append(d.requests, d.byName[l.name()])
	}
	return d.byName[l.name()]
}

func (d *dues) Observe(op *scenarios.Operation, answer scenarios.Answer) {
	switch number := epochNumber(op); {
	case op.Origin == scenarios.FromAudit:
		d.audited[op.Text] = commits(op)
	case op.Op == leaseOp:
		d.request(leasesIn(op)[0]).heardIn[answer.From] = answer.Slot
	case op.Op == epochOp && !d.received[answer.From][number]:
		for _, l := range leasesIn(op) {
			d.request(l).epoch, d.lastChange = number, answer.Slot
		}
		if d.received[answer.From] == nil {
			d.received[answer.From] = map[int]bool{}
		}
		d.received[answer.From][number], d.lastEpoch = true, max(d.lastEpoch, number)
		for d.received[answer.From][d.gapless[answer.From]+1] {
			d.gapless[answer.From]++
		}
	}
}

func (d *dues) enter(slot int) {
	s, before := d.scenario, d.now
	d.now = standing{slot: slot, faults: len(s.Faults), calm: isCalm(s, slot), steady: isSteady(s, slot)}
	d.now.managers, _ = s.Living(slot, tm)
	d.now.leaseManagers, _ = s.Living(slot, lm)
	d.now.unobstructed = haveMajorities(s, slot) && !s.Disturbed(slot) && len(d.now.managers) == len(s.Group(tm))
	if !before.calm || len(before.managers) != len(d.now.managers) {
		d.lastChange = slot
	}
}

// mayAwaitSuspect says whether a manager may still be giving the crashed their time to answer a
// ping, one after another.
func (d *dues) mayAwaitSuspect() bool {
	crashed := len(d.scenario.Group(tm)) - len(d.now.managers)
	return crashed > 0 && d.now.slot < d.lastChange+crashed*silentSlots
}

func (d *dues) allHave(epoch int) bool {
	return !slices.ContainsFunc(d.now.managers, func(id string) bool { return d.gapless[id] < epoch })
}

func (d *dues) awaitsEpoch(manager string) bool {
	return slices.ContainsFunc(d.requests, func(r *request) bool { return r.manager == manager && r.epoch == 0 })
}

func (d *dues) Due(slot int, pending []*scenarios.Operation, _ func(from, to string) bool) *runner.Debt {
	if d.now.slot != slot || d.now.faults != len(d.scenario.Faults) {
		d.enter(slot)
	}
	d.requests = slices.DeleteFunc(d.requests, func(r *request) bool {
		return r.epoch > 0 && d.allHave(r.epoch) || !slices.Contains(d.now.managers, r.manager)
	})
	if debt := d.owedByLeaseManagers(); debt != nil {
		return debt
	}
	allGranted := d.now.steady && len(d.requests) == 0 && d.allHave(d.lastEpoch)
	for _, op := range pending {
		// A manager may be waiting for another's lease request, but with none open it must answer or ask.
		if op.Op == statusOp && d.now.calm || allGranted && !d.mayAwaitSuspect() {
			return &runner.Debt{Operation: op}
		}
	}
	for _, op := range pending {
		if allGranted && d.now.slot < d.scenario.HealingSlot() || d.now.unobstructed && !d.awaitsEpoch(op.Server) {
			return &runner.Debt{Operation: op, Kind: runner.Likely}
		}
	}
	if len(pending) > 0 && haveMajorities(d.scenario, slot) {
		return &runner.Debt{Operation: pending[0], Kind: runner.Eventual}
	}
	return nil
}

func (d *dues) owedByLeaseManagers() *runner.Debt {
	for _, r := range d.requests {
		ripe := d.now.steady
		for _, id := range d.now.leaseManagers {
			if r.heardIn[id] == 0 && r.epoch == 0 && d.now.calm {
				return &runner.Debt{What: fmt.Sprintf("%s had not acknowledged the request %s", id, r)}
			}
			ripe = ripe && r.heardIn[id] > 0 && r.heardIn[id] < d.now.slot
		}
		if ripe {
			return &runner.Debt{What: fmt.Sprintf("no epoch with the request %s had reached all transaction managers, although every lease manager had received the request in an earlier slot", r)}
		}
	}
	return nil
}

func (d *dues) Overdue(slot int, debt runner.Debt) string {
	s, op := d.scenario, debt.Operation
	switch {
	case op == nil:
		return fmt.Sprintf("In %s %s.", s.SlotName(slot), debt.What)
	case op.Op == statusOp:
		return fmt.Sprintf("No server answered %s in %s.", op, s.SlotName(slot))
	case debt.Kind == runner.Eventual || debt.Kind == runner.Likely:
		return fmt.Sprintf("%s never answered %s, asked in %s, although both tiers had a majority.", op.Server, op, s.SlotName(op.Slot))
	}
	return fmt.Sprintf("%s neither answered %s nor asked for a lease in %s, although every lease that was asked for had been granted.",
		op.Server, op, s.SlotName(slot))
}
