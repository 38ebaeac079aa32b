package steps

import (
	"regexp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const oneAtATime = "messages pass one at a time"

var scheduleSentences = []sentence{
	{
		pattern: `the schedule`, example: "the schedule:", takes: aTable,
		below:   [][]string{{"slot", "{down}", "suspected"}, {"1", "", ""}, {"2-3", "{a}", "{a}"}},
		meaning: "Who is down and who is suspected. Every slot appears once.",
		apply: func(d *draft, _ []string) error {
			return d.eachRow([]string{"slot"}, []string{"frozen", "crashed", "suspected", "suspicions"}, d.addSlots)
		},
	},
	{
		pattern: `(\d+) slots? without faults`, example: "3 slots without faults",
		meaning: "A schedule in which nothing goes wrong.",
		apply: func(d *draft, args []string) error {
			span, err := scenarios.ParseSpan(args[0], scenarios.MaxSlots)
			if err != nil {
				return err
			}
			return d.SetSlots(scenarios.Span{First: 1, Last: span.Last}, scenarios.Slot{})
		},
	},
	{
		pattern: `(?:a|each) slot lasts (\S+?)\s*ms`, example: "each slot lasts 2000 ms",
		meaning: "Scenario time, which affects only scripts. The default is 1000 ms.",
		apply:   func(d *draft, args []string) error { return d.SetSlotLength(args[0]) },
	},
	{
		pattern: `freezes are announced but not enforced`, example: "freezes are announced but not enforced",
		meaning: "No link is held, and a frozen server must keep silent by itself.",
		isAllowed: allowing(func(b *assignment.Builder, _ []string) error {
			b.Scenario.Unenforced = true
			return nil
		}),
		apply: func(d *draft, _ []string) error {
			d.Scenario.Unenforced = true
			return nil
		},
	},
	{
		pattern: `the servers['’] connections break at the start of slot (\d+)`,
		example: "the servers' connections break at the start of slot 2",
		meaning: "Messages that were waiting on them are lost.",
		apply: func(d *draft, args []string) error {
			d.action.slot = count(args[0])
			return d.Cut(d.action.slot)
		},
	},
	{
		pattern: `(\S+) (?:real )?seconds? pass(?:es)? in slot (\d+)`, example: "12 real seconds pass in slot 2",
		meaning: "The slot stays open on the wall clock, so that the servers' own timeouts fire.",
		apply: func(d *draft, args []string) error {
			d.action.slot = count(args[1])
			return d.AddWait(d.action.slot, args[0])
		},
	},
	{
		pattern: oneAtATime + `(?:, first (.+?))?`, example: oneAtATime + ", first {a} to {b}, {b} to {a}",
		meaning: "In this order of links, and after that the newest first.",
		apply: func(d *draft, args []string) error {
			return d.SetOrder(strings.FieldsFunc(args[0], func(r rune) bool { return r == ',' }))
		},
	},
}

var suspicion = regexp.MustCompile(`(?i)^(.+?)\s+suspects?\s+(.+)$`)

func (d *draft) addSlots(cells map[string]string) error {
	span, err := scenarios.ParseSpan(cells["slot"], scenarios.MaxSlots)
	if err != nil {
		return err
	}
	state := scenarios.Slot{Frozen: d.listed(cells["frozen"]), Crashed: d.listed(cells["crashed"]), Suspected: d.listed(cells["suspected"])}
	state.Suspicions, err = d.suspicions(cells["suspicions"])
	// The slots count as described even so, which spares an error about a gap.
	if setErr := d.SetSlots(span, state); err == nil {
		return setErr
	}
	return err
}

// suspicions reads "5 suspects 4; 6 suspects 4 and 5".
func (d *draft) suspicions(cell string) (pairs []scenarios.Suspicion, err error) {
	for clause := range strings.SplitSeq(cell, ";") {
		if d.listed(clause) == nil {
			continue
		}
		match := suspicion.FindStringSubmatch(strings.TrimSpace(clause))
		if match == nil || suspicion.MatchString(match[2]) {
			return nil, textfile.Hintf(`write "5 suspects 4; 6 suspects 4 and 5"`, "%q does not say who suspects whom", strings.TrimSpace(clause))
		}
		suspecting, suspected := assignment.SplitList(match[1]), assignment.SplitList(match[2])
		if max(len(suspecting), len(suspected)) > scenarios.MaxServers {
			return nil, textfile.Hintf("name each server once", "the list is longer than the limit of %d servers", scenarios.MaxServers)
		}
		for _, by := range suspecting {
			for _, of := range suspected {
				if pair := (scenarios.Suspicion{By: by, Of: of}); !slices.Contains(pairs, pair) {
					pairs = append(pairs, pair)
				}
			}
		}
	}
	return pairs, nil
}

// listed reads a cell of ids, which may say in a word that it has none.
func (d *draft) listed(cell string) []string {
	cell = strings.TrimSpace(cell)
	if d.Scenario.Server(cell) == nil && slices.Contains([]string{"-", "–", "none", "nobody"}, strings.ToLower(cell)) {
		return nil
	}
	return assignment.SplitList(cell)
}
