package reports

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var shortfallWords = map[scenarios.Shortfall]string{
	scenarios.CannotStop:    "This system cannot stop a process, so a frozen server only had its messages held, and its timers ran on.",
	scenarios.CannotIsolate: "This system cannot isolate the servers. That matters if they share a file, or send each other addresses or ports.",
}

// doubt is one reason why some verdicts may differ under the grader.
type doubt struct {
	Sentence string
	// Places are those of the scenarios in the report.
	Places []int
}

func doubtsIn(report *scenarios.Report) (doubts []doubt) {
	for _, shortfall := range []scenarios.Shortfall{scenarios.CannotStop, scenarios.CannotIsolate} {
		var places []int
		for place, result := range report.Scenarios {
			if slices.Contains(result.Shortfalls, shortfall) {
				places = append(places, place)
			}
		}
		if places != nil {
			sentence := fmt.Sprintf("%s So %s may end differently under the grader.", shortfallWords[shortfall], textfile.Count(len(places), "scenario"))
			doubts = append(doubts, doubt{sentence, places})
		}
	}
	return doubts
}

// doubtLines names only the first few scenarios. The page has all.
func doubtLines(report *scenarios.Report) (lines []string) {
	const mostNamed = 5
	for _, d := range doubtsIn(report) {
		lines = append(lines, d.Sentence)
		for _, place := range d.Places[:min(mostNamed, len(d.Places))] {
			lines = append(lines, "    "+textfile.Printable(report.Scenarios[place].Name))
		}
		if len(d.Places) > mostNamed {
			lines = append(lines, fmt.Sprintf("    and %d more, which the report lists", len(d.Places)-mostNamed))
		}
	}
	return lines
}
