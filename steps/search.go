package steps

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
)

const (
	// searchFile has no seed in it, since its steps are shown to students.
	searchFile = "search.feature"
	searchText = `@%s %s @points:%s
Feature: Search
  Scenario: A search finds no broken rule
    Boneyard has made up schedules of faults and of late messages, and one of them breaks a rule of the handout.
    Then a search of %s finds no broken rule
`
	// foundFile is the name of a submission's own find, in its report's folder.
	foundFile = "found.feature"
)

// searchSentence is for searchFile alone, since only a rubric can ask for a search.
var searchSentence = compile([]sentence{{
	pattern: `a search of (\d+) runs? finds no broken rule`, judges: true, judgesRules: true,
	apply: func(d *draft, args []string) error {
		d.Scenario.Search = &scenarios.Search{Runs: count(args[0])}
		return nil
	},
}})

func sentencesOf(file *textfile.File) []sentence {
	if file.BuiltIn && file.Name == searchFile {
		return searchSentence
	}
	return sentences()
}

// SearchFeature is the one that stands for a search. Its suite then needs SetSearch.
func SearchFeature(a *assignment.Assignment, runs int, points float64) (*textfile.File, error) {
	if a.Workload == nil {
		return nil, textfile.Hintf("give it a Search, or take search out of the rubric", "%s cannot draw random requests", a.Title)
	}
	runs = cmp.Or(runs, a.Runs, explore.DefaultRuns)
	text := fmt.Sprintf(searchText, a.Name, scenarios.SearchTag, strconv.FormatFloat(points, 'f', -1, 64), textfile.Count(runs, "run"))
	file, err := textfile.Decode(searchFile, []byte(text))
	if err != nil {
		return nil, err
	}
	file.BuiltIn = true
	return file, nil
}

// SetSearch gives the search its seed and the runs to skip, and leaves out the scenarios that staff have struck out. The search is
// about the roles that the written scenarios grade, so it must come before any selection.
func (s *Suite) SetSearch(seed uint64, skip []int) (err error) {
	s.search = &scenarios.Search{Seed: seed, Skip: skip}
	s.Cases = slices.DeleteFunc(s.Cases, func(c *Case) bool { return slices.Contains(c.Tags, scenarios.StruckTag) })
	for _, c := range s.Cases {
		if c.isSearch() {
			c.Scenario.Search.Seed, c.Scenario.Search.Skip = seed, skip
			c.Scenario.Search.Tiers, err = s.gradedTiers(c.Assignment)
		}
	}
	return err
}

func (s *Suite) gradedTiers(a *assignment.Assignment) (scenarios.Tiers, error) {
	ungraded := a.RoleNames()
	for _, c := range s.Cases {
		if c.Scenario != nil && c.Assignment == a && !slices.Contains(c.Tags, scenarios.SearchTag) {
			ungraded = slices.DeleteFunc(ungraded, func(role string) bool { return slices.Contains(a.Subjects(c.Scenario), role) })
		}
	}
	switch {
	case len(ungraded) == 0 || len(ungraded) == len(a.Roles):
		return scenarios.AllTiers, nil
	case ungraded[0] == a.Roles[0].Name && a.Checkpoint != nil:
		return scenarios.LaterTiers, nil
	case a.Checkpoint != nil:
		return scenarios.FirstTier, nil
	case ungraded[0] != a.Roles[0].Name:
		// The first role has the clients, and the reference can play the others.
		return scenarios.AllTiers, nil
	}
	return 0, textfile.Hintf("add a scenario for that role, or take search out of the rubric", "a search of %s grades the role %s, and these features do not", a.Title, ungraded[0])
}

func (c *Case) isSearch() bool {
	return c.Scenario != nil && c.Scenario.Search != nil
}

// search plays the case that stands for one.
func (p Plan) search(ctx context.Context, request trial.Request) *trial.Trial {
	if p.Session.IsConsole() {
		return trial.Unplayed(scenarios.Finding{Verdict: scenarios.NotApplicable, Rule: "console", Message: "A search needs the gRPC contract."})
	}
	budget, progress := *request.Scenario.Search, request.Swept
	request.Swept = nil
	var shrinkTime time.Duration
	deadline, hasOne := ctx.Deadline()
	if hasOne {
		// A smaller feature is worth less than the scenarios that are still to run.
		shrinkTime = time.Until(deadline) / 5
	}
	outcome := explore.Search{
		Assignment: request.Assignment, Search: budget, Judges: explore.OnProcesses(request, p.Session, p.Reference),
		Name: "Found by the search", Jobs: explore.UsualJobs, ShrinkRuns: explore.ShrinkRuns, ShrinkTime: shrinkTime,
		Progress: func(c scenarios.Coverage) { progress(c.Runs, budget.Runs) },
	}.Run(ctx)
	var result scenarios.Result
	switch proof := outcome.Proof; {
	case proof != nil && ctx.Err() == nil:
		result = proof.Result
		result.Found = &scenarios.Attachment{File: foundFile, Text: Format(proof.Scenario, request.Assignment)}
		result.Notes = append(result.Notes, "The scenario is in "+foundFile+", in the folder of this report. "+proof.Reliability())
		outcome.Find = findOf(proof, request.Assignment)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return trial.OutOfTime()
	case outcome.IsCutShort:
		return trial.Unplayed(scenarios.Errorf("harness", "The search was interrupted."))
	case outcome.Unjudged != nil:
		result = *outcome.Unjudged
	}
	result.Coverage = &outcome.Coverage
	result.Notes = append(result.Notes, outcome.Covered()...)
	return trial.Searched(result)
}

// findOf names a scenario by its steps, so that the same one from two submissions is one.
func findOf(proof *explore.Proof, a *assignment.Assignment) *scenarios.Find {
	if proof.Unnamed == nil {
		return nil
	}
	s := *proof.Unnamed
	id := fmt.Sprintf("%x", sha256.Sum256([]byte(Format(&s, a))))[:8]
	s.Name = "Found in the class (" + id + ")"
	s.Tags = []string{scenarios.SearchTag, "@points:0"}
	return &scenarios.Find{Run: proof.Run, Attachment: scenarios.Attachment{File: "found-" + id + ".feature", Text: Format(&s, a)}}
}

// attachFind gives a student the feature of another's search that they fail. Its comments are for staff.
func (c *Case) attachFind(result *scenarios.Result) {
	if c.BuiltIn || result.Verdict != scenarios.Fail || !slices.Contains(c.Tags, scenarios.SearchTag) || c.Points > 0 {
		return
	}
	var text strings.Builder
	for line := range strings.Lines(c.source.Text) {
		if !strings.HasPrefix(line, "# ") {
			text.WriteString(line)
		}
	}
	result.Found = &scenarios.Attachment{File: filepath.Base(c.File), Text: text.String()}
}
