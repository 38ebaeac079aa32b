package boneybank

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// dues works out what a run must wait for. It goes by the primary that Boney really named, so
// where several may win, answers are due exactly if the winner is awake.
type dues struct {
	scenario *scenarios.Scenario
	// primary holds, by slot, Boney's first answer to a bank server.
	primary map[int]string
	told    map[election]bool
	// awaited lists, in order, the slots whose primary an expectation names and nobody has heard of.
	awaited []int
	// watchesProposals is set if an expectation looks at every bank server's proposal.
	watchesProposals bool
	reach            *reach
	// linkChanges is 0 for a caller that does not say when the links change.
	linkChanges int
}

type election struct {
	server string
	slot   int
}

func newDues(s *scenarios.Scenario) *dues {
	d := &dues{scenario: s, reach: &reach{}, primary: map[int]string{}, told: map[election]bool{}}
	for _, e := range s.Expect {
		d.watchesProposals = d.watchesProposals || e.Kind == LowestLeads
		for slot := e.Slots.First; e.Kind == Primary && slot <= e.Slots.Last; slot++ {
			d.awaited = append(d.awaited, slot)
		}
	}
	slices.Sort(d.awaited)
	return d
}

func (d *dues) Observe(op *scenarios.Operation, answer scenarios.Answer) {
	if op.Origin != scenarios.FromServer {
		return
	}
	slot := number(op.Args[slotField])
	d.told[election{op.Client, slot}] = true
	if d.primary[slot] == "" {
		d.primary[slot] = answer.Result[ledger.ValueField]
	}
	for len(d.awaited) > 0 && d.primary[d.awaited[0]] != "" {
		d.awaited = d.awaited[1:]
	}
}

func (d *dues) Due(slot int, pending []*scenarios.Operation, open func(from, to string) bool) *runner.Debt {
	if d.reach.slot != slot || d.reach.faults != len(d.scenario.Faults) {
		d.reach = newReach(d.scenario, slot)
	}
	r, primary := d.reach, d.primary[slot]
	r.useLinks(open, d.linkChanges)
	if primary == "" && slices.ContainsFunc(r.banks, r.boneyServes) {
		return &runner.Debt{What: "an election"}
	}
	for _, op := range pending {
		// In the healing phase all is due whatever Boney said, or a wrong answer of its would excuse the rest.
		if slot == d.scenario.HealingSlot() || op.Op == compareAndSwap && r.boneyServes(op.Client) || op.Op != compareAndSwap && r.bankServes(primary, d.scenario.Clients) {
			return &runner.Debt{Operation: op}
		}
	}
	if debt := d.expectedElection(r, slot); debt != nil {
		return debt
	}
	for _, op := range pending {
		if r.disturbed && op.Op != compareAndSwap && r.connected(op.Client, primary) && r.bankServes(primary, nil) {
			return &runner.Debt{Operation: op, Kind: runner.Likely}
		}
	}
	return nil
}

func (d *dues) NoteLinkChanges(count int) {
	d.linkChanges = count
}

func (d *dues) expectedElection(r *reach, slot int) *runner.Debt {
	for _, id := range r.banks {
		switch {
		case len(d.awaited) > 0 && d.awaited[0] <= slot && r.boneyServes(id):
			return &runner.Debt{Kind: runner.Expected, What: "the primary of slot " + strconv.Itoa(d.awaited[0])}
		case d.watchesProposals && !d.told[election{id, slot}] && r.boneyServes(id):
			return &runner.Debt{Kind: runner.Expected, What: "the proposal of " + id}
		}
	}
	return nil
}

func (d *dues) Overdue(slot int, debt runner.Debt) string {
	s, op, awake := d.scenario, debt.Operation, "Boney's leader and a majority of the Boney servers were"
	if op == nil {
		return fmt.Sprintf("No bank server got an answer to compareAndSwap for slot %d, although %s awake in %s.", slot, awake, s.SlotName(slot))
	}
	if op.Op != compareAndSwap {
		awake = fmt.Sprintf("the primary, %s, and a majority of each tier were", d.primary[slot])
	}
	return fmt.Sprintf("No answer came to %s, asked in %s, although %s awake in %s.", op, s.SlotName(op.Slot), awake, s.SlotName(slot))
}
