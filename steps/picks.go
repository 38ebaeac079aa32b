package steps

import (
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// pickPattern has the groups of a Pick's place and name.
const pickPattern = `the (\d+)(?:st|nd|rd|th) (?:message|"([^"]*)")`

// picking makes the sentence of a fault that names a message. Its groups, after the slots, are in some order the Pick's two, From and To.
func picking(kind scenarios.FaultKind, pattern, example, meaning string, pickAt, fromAt int) sentence {
	s := fault(kind, pattern, example, meaning, nil)
	s.apply = func(d *draft, args []string) (err error) {
		f := scenarios.Fault{Kind: kind, From: assignment.SplitList(args[fromAt]), To: assignment.SplitList(args[fromAt+1])}
		// A place of 0 must not be taken for no Pick at all.
		f.Pick = scenarios.Pick{Name: args[pickAt+1], Place: count(args[pickAt])}
		if f.Pick.Place == 0 {
			return assignment.ErrNoSuchPlace
		}
		f.Slots, err = scenarios.ParseSpan(args[0], scenarios.MaxSlots)
		if err != nil {
			return err
		}
		return d.AddFault(f)
	}
	return s
}

var pickSentences = []sentence{
	picking(scenarios.Hold, `messages from (\S+) to (.+?) are held from `+pickPattern+` on`,
		`messages from {a} to {b} and {c} are held from the 2nd "Accept" on`,
		`Each link counts by itself. The name is a method, or a method and "reply". Also: from the 3rd message on.`, 3, 1),
	picking(scenarios.Linger, `messages from (\S+) to (.+?) are held from `+pickPattern+` on,? and outlive their sender`,
		`messages from {a} to {b} are held from the 2nd "Accept" on, and outlive their sender`,
		"They are delivered even if the sender was killed meanwhile.", 3, 1),
	picking(scenarios.Defer, pickPattern+` from (\S+) to (.+?) is held back`, `the 2nd "Accept" from {a} to {b} is held back`,
		"Other calls overtake it, and it outlives its sender. A stream keeps its order.", 1, 3),
}

// pickWordings are faultWordings for the faults that have a Pick.
var pickWordings = map[scenarios.FaultKind]string{
	scenarios.Hold:   "messages from FROM to TO are held from AMOUNT on",
	scenarios.Linger: "messages from FROM to TO are held from AMOUNT on, and outlive their sender",
	scenarios.Defer:  "AMOUNT from FROM to TO is held back",
}

func describePick(p scenarios.Pick) string {
	suffix := "th"
	if p.Place%10 >= 1 && p.Place%10 <= 3 && p.Place%100/10 != 1 {
		suffix = []string{"st", "nd", "rd"}[p.Place%10-1]
	}
	name := "message"
	if p.Name != "" {
		name = `"` + p.Name + `"`
	}
	return "the " + strconv.Itoa(p.Place) + suffix + " " + name
}
