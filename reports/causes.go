package reports

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// particulars differ between failures of one cause: ids, counts, operations, and which run of a sweep it was.
var particulars = regexp.MustCompile("^" + scenarios.NotTried + `[^.]*\. |"[^"]*"|\w*\d\w*|[cC]lient \S+| \(Server .*`)

// causeOf is equal for failures that broke one rule in one way, with the same error from the servers.
func causeOf(result scenarios.Result) string {
	if len(result.Findings) == 0 {
		return result.Name
	}
	first := result.Findings[0]
	cause := first.Message
	for line := range strings.Lines(first.Detail) {
		_, refusal, found := strings.Cut(line, "ended the call with ")
		if found {
			cause += refusal
			break
		}
	}
	cause = particulars.ReplaceAllString(cause, "") + first.Rule
	if first.Rule == "expectation" {
		// Expectations of different features fail in the same words for unrelated reasons.
		cause += result.Feature
	}
	return cause
}

// byCause groups some items, in the order in which their causes first show.
func byCause[T any](items []T, resultOf func(T) scenarios.Result) (groups [][]T) {
	places := map[string]int{}
	for _, item := range items {
		cause := causeOf(resultOf(item))
		place, isKnown := places[cause]
		if !isKnown {
			place, places[cause], groups = len(groups), len(groups), append(groups, nil)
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
	lines = []string{"", "The failures, grouped by their likely cause:"}
	for _, group := range groups {
		first := group[0].Findings[0]
		lines = append(lines, textfile.Printable(fmt.Sprintf("%5d like %q (rule %s)", len(group), group[0].Name, first.Rule)))
	}
	return lines
}
