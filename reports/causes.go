package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// likeness is equal for failures that probably have one mend.
type likeness struct {
	scenarios.Cause
	feature string
	verdict scenarios.Verdict
}

func likenessOf(result scenarios.Result) (l likeness) {
	l.verdict = result.Verdict
	switch {
	case result.Cause != nil:
		l.Cause = *result.Cause
	case result.Findings != nil:
		// It was stored before results had causes.
		l.Rule = result.Findings[0].Rule
	}
	if l.Rule == "expectation" {
		// Expectations of different features fail for unrelated reasons.
		l.feature = result.Feature
	}
	return l
}

// byCause groups some items, in the order in which their causes first show.
func byCause[T any](items []T, resultOf func(T) scenarios.Result) (groups [][]T) {
	places := map[likeness]int{}
	for _, item := range items {
		cause := likenessOf(resultOf(item))
		place, isKnown := places[cause]
		if !isKnown {
			place = len(groups)
			places[cause] = place
			groups = append(groups, nil)
		}
		groups[place] = append(groups[place], item)
	}
	return groups
}

// causeLines sums up a report's failures, if some share a cause.
func causeLines(report *scenarios.Report) (lines []string) {
	failed := slices.DeleteFunc(slices.Clone(report.Scenarios), func(r scenarios.Result) bool { return r.Verdict != scenarios.Fail || r.Findings == nil })
	groups := byCause(failed, func(r scenarios.Result) scenarios.Result { return r })
	if len(groups) == len(failed) {
		return nil
	}
	slices.SortStableFunc(groups, func(a, b []scenarios.Result) int { return len(b) - len(a) })
	lines = []string{"", "The failures, grouped by their rule and kind:"}
	for _, group := range groups {
		first := group[0].Findings[0]
		lines = append(lines, textfile.Printable(fmt.Sprintf("%5d like %q (rule %s)", len(group), group[0].Name, first.Rule)))
		lines = append(lines, "      "+textfile.Printable(textfile.Shorten(first.Message, 200)))
	}
	return lines
}

// causeCount says how many of a class have failures of one cause.
type causeCount struct {
	Name, Example         string
	Submissions, Failures int
}

// countCauses lists the most widespread first.
func countCauses(class *scenarios.Class) (counts []causeCount) {
	places := map[likeness]int{}
	for _, g := range class.Submissions {
		failed := slices.DeleteFunc(slices.Clone(g.Scenarios), func(r scenarios.Result) bool { return r.Verdict != scenarios.Fail })
		for _, group := range byCause(failed, func(r scenarios.Result) scenarios.Result { return r }) {
			cause := likenessOf(group[0])
			_, isKnown := places[cause]
			if !isKnown {
				places[cause] = len(counts)
				counts = append(counts, causeCount{Name: cause.String(), Example: reason(group[0])})
			}
			counts[places[cause]].Submissions++
			counts[places[cause]].Failures += len(group)
		}
	}
	slices.SortStableFunc(counts, func(a, b causeCount) int { return b.Submissions - a.Submissions })
	return counts
}

func (l likeness) String() string {
	details := slices.DeleteFunc([]string{strings.ReplaceAll(l.Kind, "_", " "), l.Code, l.feature}, func(text string) bool { return text == "" || text == "finding" })
	return strings.TrimSuffix(l.Rule+": "+strings.Join(details, ", "), ": ")
}
