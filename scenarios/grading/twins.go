package grading

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
)

const heldAsTwin = "The same files got other results in another shard. Grade the whole class into this folder, to give them one grade."

// joinTwins gives all submissions with the same files the results of one of them, so that no race gives them two grades.
func (s Store) joinTwins(rows []row, joined func(*scenarios.Report, row)) error {
	byFiles := map[string][]int{}
	for place, line := range rows {
		byFiles[line.Digest] = append(byFiles[line.Digest], place)
	}
	for files, places := range byFiles {
		if files == "" || len(places) < 2 {
			continue
		}
		counting := map[string]*scenarios.Report{}
		for _, place := range places {
			attempt, key := record{s, rows[place].Folder}.judged()
			if attempt != nil && (counting[key] == nil || verdict.CompareGradings(attempt, counting[key]) > 0) {
				counting[key] = attempt
			}
		}
		for _, place := range places {
			r := record{s, rows[place].Folder}
			attempt, key := r.judged()
			if attempt == nil || verdict.CompareGradings(attempt, counting[key]) == 0 {
				continue
			}
			s.warnf("a race in them can change a verdict", "%q gets the results of %q, whose files are the same", attempt.Submission, counting[key].Submission)
			adopt(attempt, counting[key], s.ledger.rubric)
			err := r.keep(attempt)
			if err == nil {
				attempt, rows[place], err = r.publish(attempt)
			}
			if err != nil {
				return Incomplete{err}
			}
			if !rows[place].isStalled() {
				joined(attempt, rows[place])
			}
		}
	}
	return nil
}

// judged gives the latest attempt if all its scenarios were judged. The key is the same for the same files, scenarios and settings.
func (r record) judged() (attempt *scenarios.Report, key string) {
	attempt = r.latest()
	if attempt == nil || attempt.Count(scenarios.Error)+attempt.Count(scenarios.Inconclusive) > 0 {
		return nil, ""
	}
	for _, result := range attempt.Scenarios {
		if result.Digest == "" {
			return nil, ""
		}
		key = digestOf(key, result.Digest, result.MaxScore)
	}
	return attempt, key
}

// adopt makes a new attempt of one, with the results of its twin. Shards of an earlier release have grades, and no rubric.
func adopt(attempt, twin *scenarios.Report, rubric *Rubric) {
	checkpointOf := func(report *scenarios.Report) *float64 { return cmp.Or(report.Grade, &scenarios.Grade{}).Checkpoint }
	hasOwnCheckpoint := !reflect.DeepEqual(checkpointOf(attempt), checkpointOf(twin))
	attempt.Attempt = 0
	attempt.Scenarios = slices.Clone(twin.Scenarios)
	attempt.Grade = twin.Grade
	attempt.Score = twin.Score
	attempt.Released = twin.Released
	attempt.Regressed = twin.Regressed
	hold(attempt, twin.Held)
	switch {
	case rubric != nil:
		rubric.Apply(attempt)
	case hasOwnCheckpoint:
		hold(attempt, heldAsTwin)
	}
}
