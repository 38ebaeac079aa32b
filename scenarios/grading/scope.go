package grading

import (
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

// keepAbsent leaves the grades of those who are not in this run as they are, but for what is to be hidden now.
func (c *Class) keepAbsent(absent []row) error {
	var outdated []string
	for i, line := range absent {
		if line.SuiteDigest != c.suiteDigest && len(c.Suite.Whole) <= len(c.Suite.Blanks) {
			outdated = append(outdated, line.Submission)
		}
		if !c.hideAnew(&line.Report) {
			continue
		}
		r := record{c.Store, line.Folder}
		latest := r.latest()
		c.hideAnew(latest)
		err := r.keep(latest)
		if err != nil {
			return err
		}
		_, absent[i], err = r.publish(latest, func(earlier *scenarios.Report) { c.hideAnew(earlier) })
		if err != nil {
			return err
		}
	}
	if outdated != nil {
		c.Store.warnf("grade the whole class before you hand grades out", "graded with other features, settings or another Boneyard, and not in this run: %s", strings.Join(outdated, ", "))
	}
	return nil
}
