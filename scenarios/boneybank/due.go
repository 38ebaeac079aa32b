package boneybank

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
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
}

type election struct {
	server string
	slot   int
}

func newDues(s *scenarios.Scenario) *dues {
	d := &dues{scenario: s, primary: map[int]string{}, told: map[election]bool{}}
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
		d.primary[slot] = answer.Result[valueField]
	}
	for len(d.awaited) > 0 && d.primary[d.awaited[0]] != "" {
		d.awaited = d.awaited[1:]
	}
}

func (d *dues) Due(slot int, pending []*scenarios.Operation) *runner.Debt {
	s := d.scenario
	if !boneyMustAnswer(s, slot) {
		return nil
	}
	banks, primary := awake(s, slot, bank), d.primary[slot]
	if len(banks) > 0 && primary == "" {
		return &runner.Debt{Missing: fmt.Sprintf(
			"No bank server got an answer to compareAndSwap for slot %d, although a majority of Boney and its leader were awake in %s.",
			slot, s.SlotName(slot))}
	}
	// In the healing phase all is due whatever Boney said, or a wrong answer of its would excuse the rest.
	bankMustAnswer := slices.Contains(banks, primary) && hasMajority(s, bank, only(slot)) || slot == s.HealingSlot()
	for _, op := range pending {
		awake := "a majority of Boney and its leader were"
		if op.Op != compareAndSwap {
			awake = fmt.Sprintf("the primary, %s, and a majority of each tier were", primary)
		}
		if op.Op == compareAndSwap || bankMustAnswer {
			return &runner.Debt{Operation: op, Missing: fmt.Sprintf("No answer came to %s, asked in %s, although %s awake in %s.",
				op, s.SlotName(op.Slot), awake, s.SlotName(slot))}
		}
	}
	return d.expected(slot, banks)
}

func (d *dues) expected(slot int, banks []string) *runner.Debt {
	for _, id := range banks {
		if len(d.awaited) > 0 && d.awaited[0] <= slot {
			return &runner.Debt{Expected: true, Missing: fmt.Sprintf("the primary of slot %d", d.awaited[0])}
		}
		if d.watchesProposals && !d.told[election{id, slot}] {
			return &runner.Debt{Expected: true, Missing: "the proposal of " + id}
		}
	}
	return nil
}
