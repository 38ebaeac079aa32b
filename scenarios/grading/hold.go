package grading

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	releaseHint    = " Look for a cause in the machine or the command; boneyard doctor helps. If there is none, pass --release."
	heldForNow     = "It waits for the rest of the class, to see whether others fail alike. Run boneyard grade to its end."
	heldForProgram = "It is held for review, because its file %s is Boneyard's own program. That program has the reference in it. " +
		"If the file is there only by accident, pass --release: a server that runs it stays incomplete."
	heldAsRegressed = "The same files got further in an earlier attempt." + releaseHint
)

// hold sets or clears the reason for a review, and leaves the score as the rubric made it.
func hold(report *scenarios.Report, reason string) {
	score, maxScore := report.Score, report.MaxScore
	report.Held = reason
	report.Conclude()
	report.Score, report.MaxScore = score, maxScore
}

// review has each stall held or let stand. With release all stand, and go on doing so while their files are unchanged.
func (s Store) review(rows []row, release bool, reviewed func(*scenarios.Report, row)) error {
	var stalls []scenarios.Cause
	for _, line := range rows {
		stalls = append(stalls, line.stall)
	}
	for i, line := range rows {
		if !line.isStalled() {
			continue
		}
		r := record{s, line.Folder}
		report, decided, err := r.republish(func(attempt *scenarios.Report) error {
			isReleased := release || attempt.Released != "" && attempt.Held == ""
			why, alike := verdict.Review(verdict.Standing{Stall: line.stall, Released: isReleased, Regressed: attempt.Regressed}, stalls)
			reason := describeHold(why, attempt, alike, len(rows))
			if attempt.Held == reason && !release {
				return nil
			}
			if release {
				attempt.Released = line.stall.Rule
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

func describeHold(why verdict.Hold, attempt *scenarios.Report, alike, class int) string {
	switch why {
	case verdict.HasBoneyard:
		return fmt.Sprintf(heldForProgram, textfile.Shorten(attempt.OwnProgram, 100))
	case verdict.Regressed:
		return heldAsRegressed
	case verdict.Shared:
		stall := verdict.FirstStall(attempt)
		at := slices.IndexFunc(attempt.Scenarios, func(result scenarios.Result) bool { return verdict.StallOf(result) == stall })
		example := "A hidden scenario did not get going."
		if !attempt.Scenarios[at].Hidden {
			example = attempt.Scenarios[at].Findings[0].Message
		}
		return fmt.Sprintf("%d of %d submissions fail alike. %s%s", alike, class, example, releaseHint)
	}
	return ""
}
