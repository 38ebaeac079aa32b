package grading

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	releaseHint = " Look for a cause in the machine or the command; boneyard doctor helps. If there is none, pass --release."
	heldForNow  = "It waits for the rest of the class, to see whether others fail alike. Run boneyard grade to its end."
	// hasOwnProgram stands among the stalls, since it is held and released as they are.
	hasOwnProgram   = "The submission contains Boneyard's own program."
	ownProgramHint  = " That program has the reference in it. If the file is there only by accident, pass --release: a server that runs it stays incomplete."
	heldAsRegressed = "The same files got further in an earlier attempt." + releaseHint
)

// particulars differ between submissions that fail for one cause.
var particulars = lazy.MustCompile("^" + scenarios.NotTried + `[^.]*\. |Server \S+ \(\w+\)|Client \S+| on [\d.]+:\d+| \(Server .*`)

// stall describes a failure to get going, in words that are the same for all who share it. It is empty
// for any other result.
func stall(result scenarios.Result) string {
	at := slices.IndexFunc(result.Findings, func(f scenarios.Finding) bool {
		return f.Rule == "build" || f.Rule == "start" || f.Rule == "limit" || f.Rule == intake.Rule && strings.HasPrefix(f.Message, intake.NoManifest)
	})
	switch {
	case result.Verdict != scenarios.Fail || at < 0:
		return ""
	case result.Findings[at].Rule == "build":
		return "The build failed."
	}
	message := particulars.ReplaceAllString(result.Findings[at].Message, "")
	if strings.HasPrefix(message, " ") {
		return "A process" + message
	}
	return message
}

// stallOf is the first stall in a report all of whose scenarios were judged.
func stallOf(report *scenarios.Report) string {
	if report.Count(scenarios.Error)+report.Count(scenarios.Inconclusive) > 0 {
		return ""
	}
	if report.OwnProgram != "" {
		return hasOwnProgram
	}
	for _, result := range report.Scenarios {
		if found := stall(result); found != "" {
			return found
		}
	}
	return ""
}

// hold sets or clears the reason for a review, and leaves the score as the rubric made it.
func hold(report *scenarios.Report, reason string) {
	score, maxScore := report.Score, report.MaxScore
	report.Held = reason
	report.Conclude()
	report.Score, report.MaxScore = score, maxScore
}

// review holds the stalls that more than half of a class shares, and lets the others stand. With release
// all stand, and go on doing so while their files are unchanged.
func (s Store) review(rows []row, release bool, reviewed func(*scenarios.Report, row)) error {
	sharing := map[string]int{}
	for _, line := range rows {
		sharing[line.stall]++
	}
	for i, line := range rows {
		if line.stall == "" {
			continue
		}
		r := record{s, line.Folder}
		report, decided, err := r.republish(func(attempt *scenarios.Report) error {
			reason := ""
			switch count := sharing[line.stall]; {
			case release:
				attempt.Released = line.stall
			case attempt.Released == line.stall:
			case line.stall == hasOwnProgram:
				reason = fmt.Sprintf("It is held for review, because its file %s is Boneyard's own program.%s", textfile.Shorten(attempt.OwnProgram, 100), ownProgramHint)
			case attempt.Held == heldAsRegressed:
				return nil
			case count > 1 && 2*count > len(rows):
				reason = fmt.Sprintf("%d of %d submissions fail alike. %s%s", count, len(rows), line.stall, releaseHint)
			}
			if attempt.Held == reason && !release {
				return nil
			}
			hold(attempt, reason)
			return r.keep(attempt)
		})
		if err != nil {
			return Incomplete{err}
		}
		rows[i] = decided
		reviewed(report, decided)
	}
	return nil
}
