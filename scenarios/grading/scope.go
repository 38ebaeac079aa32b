package grading

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// scenarioKey knows a scenario from one run to the next. An outline's examples share a name.
type scenarioKey struct {
	feature, name string
	nth           int
}

func keysOf(results []scenarios.Result) (keys []scenarioKey) {
	seen := map[scenarioKey]int{}
	for _, result := range results {
		key := scenarioKey{feature: result.Feature, name: result.Name}
		keys = append(keys, scenarioKey{key.feature, key.name, seen[key]})
		seen[key]++
	}
	return keys
}

// counted is a scenario that is part of the grade.
type counted struct {
	key   scenarioKey
	blank scenarios.Result
	// place is in the Suite. It is -1 if the scenario was not selected, and only keeps its stored result.
	place  int
	digest string
}

// scope lists the selected scenarios, and the others that the folder's grades count already. So a look
// at one scenario does not make that the whole grade.
func (c *Class) scope(rows []row) (all []counted) {
	whole := c.Suite.Whole
	if whole == nil {
		whole = c.Suite.Blanks
	}
	stored := map[scenarioKey]bool{}
	for _, line := range rows {
		for i, key := range keysOf(line.Scenarios) {
			if line.Scenarios[i].File != "" {
				stored[key] = true
			}
		}
	}
	next := 0
	for i, key := range keysOf(whole) {
		switch blank := whole[i]; {
		case next < len(c.Suite.Blanks) && c.Suite.Blanks[next].File == blank.File && c.Suite.Blanks[next].Line == blank.Line:
			all = append(all, counted{key, blank, next, scenarioDigest(c.Suite.Scenarios[next], blank)})
			next++
		case stored[key]:
			all = append(all, counted{key: key, blank: blank, place: -1})
		}
		delete(stored, key)
	}
	if kept := len(all) - next; kept > 0 {
		c.Store.warnf("for a grade of the selected scenarios alone, name another --out", "the grades also count %s that this run leaves as stored", textfile.Count(kept, "scenario"))
	}
	if len(stored) > 0 {
		c.Store.warnf("check --features and --rubric; the earlier attempts are kept", "these features lack %s of the stored grades", textfile.Count(len(stored), "scenario"))
	}
	return all
}

// scenarioDigest leaves out its place, its tags and its points, which change no verdict.
func scenarioDigest(s *scenarios.Scenario, blank scenarios.Result) string {
	untagged, steps := *s, slices.Clone(blank.Steps)
	untagged.Tags = nil
	for i := range steps {
		steps[i].Line = 0
	}
	return digestOf(untagged, steps)
}

// keepAbsent scores the grades of those who are not in this run as all others are scored.
func (c *Class) keepAbsent(ctx context.Context, absent []row) (err error) {
	var outdated []string
	for i := 0; i < len(absent) && err == nil; i++ {
		if absent[i].SuiteDigest != c.suiteDigest && len(c.Suite.Whole) <= len(c.Suite.Blanks) {
			outdated = append(outdated, absent[i].Submission)
		}
		absent[i], err = record{c.Store, absent[i].Folder}.rescore(func(latest *scenarios.Report) {
			latest.Provenance.NewerThanRoster = latest.Provenance.NewerThanRoster && c.Enrolment == ""
			c.align(latest)
		})
		err = cmp.Or(err, context.Cause(ctx))
	}
	if outdated != nil {
		c.Store.warnf("grade the whole class before you hand grades out",
			"graded with other features, settings or another Boneyard, and not in this run: %s", strings.Join(outdated, ", "))
	}
	return err
}

// align gives a stored report the scenarios that count now, with their tags and points. If those are others, it makes a new attempt of it.
func (c *Class) align(report *scenarios.Report) {
	stored := map[scenarioKey]scenarios.Result{}
	for i, key := range keysOf(report.Scenarios) {
		stored[key] = report.Scenarios[i]
	}
	if len(stored) != len(c.counted) {
		report.Attempt = 0
	}
	report.Scenarios = nil
	for _, s := range c.counted {
		result, isStored := stored[s.key]
		if !isStored {
			missing := scenarios.Errorf("harness", "The class's grades count a scenario that this submission has no result for.")
			missing.Hint = "Grade it again."
			result = ended(s.blank, missing)
			report.Attempt = 0
		}
		report.Scenarios = append(report.Scenarios, refresh(result, s.blank))
	}
}

// rescore publishes the latest attempt by the folder's rubric. One that does not change stays byte for byte.
func (r record) rescore(change func(latest *scenarios.Report)) (row, error) {
	_, line, err := r.republish(func(latest *scenarios.Report) error {
		before := digestOf(latest)
		change(latest)
		l := r.store.ledger
		latest.Provenance.Owners = l.ownersOf(latest.Submission)
		if l.rubric != nil || latest.Grade == nil {
			l.rubric.Apply(latest)
		}
		if digestOf(latest) == before {
			return nil
		}
		return r.keep(latest)
	})
	return line, err
}
