package vet

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Flaws has a sentence for each thing that makes a grade unsafe. The check passes if there is none.
func (r *Review) Flaws() (flaws []string) {
	solution := r.Scores[0]
	if solution.Points < solution.Max || solution.Failed > 0 {
		flaws = append(flaws, "The solution does not get full marks.")
	}
	for _, score := range r.Scores[1:] {
		if score.Points == score.Max {
			flaws = append(flaws, "A server that "+score.Flaw+" gets full marks.")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.Hooks)) {
		if r.Hooks[name] == 0 {
			flaws = append(flaws, "No scenario has made "+name+" call a server.")
		}
	}
	return flaws
}

// Lines says all that was found.
func (r *Review) Lines() (lines []string) {
	section := func(title string, items []string) {
		if items != nil {
			lines = append(lines, "", title)
		}
		for _, item := range items {
			lines = append(lines, "  "+item)
		}
	}
	var scores, faults, hooks, operations []string
	for _, s := range r.Scores {
		who := "A server that " + s.Flaw
		if s.Flaw == "" {
			who = "The solution"
		}
		scores = append(scores, fmt.Sprintf("%s: %s of %s", who, points(s.Points), points(s.Max)))
	}
	for _, kind := range slices.Sorted(maps.Keys(r.Faults)) {
		f := r.Faults[kind]
		faults = append(faults, fmt.Sprintf("%s: %d of %d fired", kind, f.Planned-f.Unfired, f.Planned))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Hooks)) {
		hooks = append(hooks, name+": "+textfile.Count(r.Hooks[name], "call"))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Operations)) {
		operations = append(operations, name+": "+r.Operations[name].String())
	}
	section("Scores", scores)
	section("Faults", faults)
	section("Hooks and debug calls", hooks)
	section("Operations", operations)
	section("Scenarios that tell no one apart", r.Alike)
	return lines
}

func points(value float64) string {
	return strconv.FormatFloat(value, 'g', 6, 64)
}

func (e *Endings) String() string {
	text := fmt.Sprint(e.Asked, " answered")
	for results := range e.Results {
		if len(e.Results) == 1 && results != "" {
			text += ", always with " + textfile.Shorten(results, 100)
		}
	}
	if e.Refused > 0 && len(e.Results) > 1 {
		text += fmt.Sprint(", ", e.Refused, " of them refused")
	}
	if e.Hung > 0 {
		text += fmt.Sprint(", ", e.Hung, " only after a call had hung and was sent again")
	}
	return text
}
