package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// sumLines gives a grade's terms, and staff's reasons where the mark has them.
func sumLines(m scenarios.Mark) (lines []string) {
	for place, line := range m.Lines {
		text := line.Text + ": " + signed(line.Points, place)
		if line.Reason != "" {
			text += " (" + line.Reason + ")"
		}
		lines = append(lines, text)
	}
	return lines
}

// signed leaves the first term of a sum without a sign.
func signed(value float64, place int) string {
	if place == 0 || value < 0 {
		return points(value)
	}
	return "+" + points(math.Abs(value))
}

func remarksOn(m scenarios.Mark) string {
	if m.Status != scenarios.Complete {
		return m.Why
	}
	return strings.Join(sumLines(m), "; ")
}

// MarkText has no figure for a grade that is not complete.
func MarkText(m scenarios.Mark) string {
	if m.Status != scenarios.Complete {
		return string(m.Status)
	}
	return points(m.Score) + " of " + points(m.MaxScore)
}

func changeLine(c scenarios.Change) string {
	line := fmt.Sprintf("%s: from %s to %s.", c.Name, MarkText(c.Before), MarkText(c.After))
	for _, s := range c.Scenarios {
		line += fmt.Sprintf(" %q: from %s to %s.", s.Name, cmp.Or(word(s.Before), "none"), cmp.Or(word(s.After), "none"))
	}
	if c.Scenarios == nil {
		line += " No verdict has changed."
	}
	return line
}

// openItems lists what does not add up, and the students whose grades lack more than their submission's does.
func openItems(class *scenarios.Class) []string {
	items := slices.Clone(class.Problems)
	isUsable := map[string]bool{}
	for _, g := range class.Submissions {
		isUsable[g.Submission] = g.Usable()
	}
	for _, s := range class.Students {
		if s.Mark.Status.IsOpen() && !slices.ContainsFunc(s.Submissions, func(name string) bool { return !isUsable[name] }) {
			items = append(items, fmt.Sprintf("%s has no grade yet. %s", s.Title(), s.Mark.Why))
		}
	}
	return items
}

// headcount says how the students divide, or gives "" if none is known.
func headcount(class *scenarios.Class) string {
	graded, absent := 0, 0
	for _, s := range class.Students {
		switch s.Mark.Status {
		case scenarios.Complete:
			graded++
		case scenarios.NoSubmission:
			absent++
		default:
		}
	}
	if class.Students == nil {
		return ""
	}
	return fmt.Sprintf("%s: %d with a grade, %d incomplete, %d with nothing handed in.",
		textfile.Count(len(class.Students), "student"), graded, len(class.Students)-graded-absent, absent)
}

// Reconciliation is for staff's terminal. It names no hidden scenario, since a student may be shown that.
func Reconciliation(class *scenarios.Class) (lines []string) {
	isHidden := map[string]bool{}
	for _, g := range class.Submissions {
		for _, result := range g.Scenarios {
			isHidden[result.Name] = isHidden[result.Name] || result.Hidden
		}
	}
	add := func(title string, items []string) {
		if len(items) > 0 {
			lines = append(lines, "", title)
		}
		for _, item := range items {
			lines = append(lines, "    "+textfile.Printable(textfile.Shorten(item, 1000)))
		}
	}
	var changes []string
	for _, c := range class.Changes {
		c.Scenarios = slices.Clone(c.Scenarios)
		for i, s := range c.Scenarios {
			if isHidden[s.Name] || s.After == "" {
				c.Scenarios[i].Name = "a scenario that the class page names"
			}
		}
		changes = append(changes, changeLine(c))
	}
	add("These grades have changed:", changes)
	add("This does not add up:", openItems(class))
	if class.Students != nil {
		lines = append(lines, "", headcount(class))
	}
	return lines
}
