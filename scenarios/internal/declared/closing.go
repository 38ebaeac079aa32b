package declared

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Audit reads every key that was used. It does so at every server if each may answer from a copy of its own.
func (d *driver) Audit(round int) []scenarios.Request {
	slot := d.scenario.HealingSlot()
	_, due := d.serving(d.scenario, slot, func(from, to string) bool { return d.scenario.Running(slot, from) && d.scenario.Running(slot, to) })
	if round > 0 || !due {
		return nil
	}
	living, _ := d.scenario.Living(slot, d.front.Name)
	for _, request := range d.model.ClosingReads(d.asked) {
		if d.ask != askOne && !d.promise.Lags() {
			d.closing = append(d.closing, request)
			continue
		}
		for _, id := range living {
			d.closing = append(d.closing, request.To(id))
		}
	}
	return d.closing
}

// Lag implements hosting.Client.
func (d *driver) Lag(ops []*scenarios.Operation) *hosting.Lag {
	last := ops[len(ops)-len(d.closing):]
	isUnread := func(op *scenarios.Operation) bool { return op.First() == nil || op.First().Flaw != "" }
	if !d.promise.Lags() || slices.ContainsFunc(last, isUnread) {
		return nil
	}
	isLost := func(server string) bool { return !d.scenario.Running(d.scenario.HealingSlot(), server) }
	var behind []*scenarios.Operation
	// The rules run the model too, and report its bug.
	_ = models.Guard(func() { behind = d.promise.Behind(ops, last, isLost) })
	if behind == nil {
		return nil
	}
	var seen []string
	for _, read := range behind {
		seen = append(seen, fmt.Sprintf("%q gave %s", read.Text, cmp.Or(check.Describe(read.First().Result), "nothing")))
	}
	owed := fmt.Sprintf("The servers did not all come to show every acknowledged change within %v of the last fault: %s.", d.within, textfile.List(seen, "and"))
	change := d.model.LastChange(ops, behind[0])
	if change != nil {
		owed += fmt.Sprintf(" The last such change was %s, at server %s.", change, change.First().From)
	}
	return &hosting.Lag{Owed: owed, Within: d.within, Reads: d.closing}
}
