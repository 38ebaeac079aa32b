package grading

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// vouchedFile is in the staff folder. It saves running the reference again on what it has passed.
const vouchedFile = "_reference.json"

// referenceTime is the least that the reference gets, since a short time limit is meant for the submissions.
const referenceTime = time.Hour

type vouched struct {
	Format int      `json:"format"`
	Passed []string `json:"passed"`
}

// tryReference runs the reference, or staff's solution, on staff's own scenarios. It returns the causes of those that
// it does not pass, by their places in the Suite. No submission is run on those.
func (c *Class) tryReference(ctx context.Context) (map[int]*scenarios.Cause, error) {
	reference, err := catalog.OpenReference(c.Assignment)
	if reference == nil || err != nil {
		return nil, err
	}
	path := filepath.Join(c.Store.Dir, scenarios.StaffFolder, vouchedFile)
	var known vouched
	_ = readJSON(path, &known, &known.Format)
	version := c.versionOf(reference)
	digests := map[int]string{}
	var open []int
	for _, s := range c.counted {
		digests[s.place] = s.digest
		isOwn := slices.Contains(c.Suite.Own, s.place) && !slices.ContainsFunc(s.blank.Tags, isBeyondReference)
		if isOwn && !slices.Contains(known.Passed, digestOf(version, s.digest)) {
			open = append(open, s.place)
		}
	}
	if open == nil {
		return nil, nil
	}

	limited, cancel := context.WithTimeout(ctx, max(c.TimeLimit, referenceTime))
	defer cancel()
	causes := map[int]*scenarios.Cause{}
	session := trial.Open(limited, reference, trial.Settings{Options: c.Options, Jobs: c.Jobs, Overlap: true})
	// Its build may have added files.
	version = c.versionOf(reference)
	err = c.Play(limited, Round{Suite: c.Suite.Packed, Indexes: open, Session: session, Finished: func(place int, result scenarios.Result) {
		causes[place] = verdict.Vouch(result)
		if causes[place] == nil {
			known.Passed = append(known.Passed, digestOf(version, digests[place]))
		} else if c.Store.Warn != nil && ctx.Err() == nil {
			cause := "the reference does not pass this scenario, so no grade is complete: " + result.Findings[0].Message
			c.Store.Warn(textfile.Problem{File: result.File, Line: result.Line, Cause: cause, Hint: unfairHint})
		}
	}})
	known.Format = scenarios.ReportFormat
	// It only saves time. A disk that is full shows when an attempt is stored.
	_ = textfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(known) })
	return causes, cmp.Or(err, context.Cause(ctx))
}

const unfairHint = "See why with boneyard test --reference, and mend the scenario. If it rightly demands more than the reference does, tag it " +
	assignment.BeyondReferenceTag + "."

func isBeyondReference(tag string) bool {
	return strings.EqualFold(tag, assignment.BeyondReferenceTag)
}

func (c *Class) versionOf(reference *runner.Submission) string {
	files := ""
	if reference.Manifest != nil {
		files, _ = reference.Dir.Digest()
	}
	return digestOf(c.settingsDigest, files)
}

// unvouched is every submission's result for such a scenario. It quotes nothing of staff's solution.
func unvouched(blank scenarios.Result, cause *scenarios.Cause) scenarios.Result {
	finding := scenarios.Errorf(cause.Rule, "The reference does not pass this scenario, so it was not run.")
	finding.Hint = unfairHint
	if cause.Party != scenarios.ByStaff {
		finding.Message = "The reference could not be judged on this scenario, so it was not run."
		finding.Hint = "See why with boneyard test --reference, and grade again."
	}
	result := ended(blank, finding)
	result.Cause = cause
	return result
}
