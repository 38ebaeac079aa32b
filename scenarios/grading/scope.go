package grading

import (
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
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

const (
	hiddenTag  = "@hidden"
	hiddenFile = "_hidden.json"
)

// secrecy is what a grading folder's last rubric hid, for a run in which the rubric is forgotten.
type secrecy struct {
	Format int    `json:"format"`
	Tags   string `json:"tags,omitempty"`
	// Scenarios has the names of those that were found hidden in stored reports.
	Scenarios []string `json:"scenarios,omitempty"`
}

func hasHiddenTag(tags []string) bool {
	return slices.ContainsFunc(tags, func(tag string) bool { return strings.EqualFold(tag, hiddenTag) })
}

// recallHidden returns what says whether a scenario is to stay hidden although nothing in this run hides it.
func (c *Class) recallHidden(rows []row) (func(scenarios.Result) bool, error) {
	path := filepath.Join(c.Store.Dir, scenarios.StaffFolder, hiddenFile)
	if c.Rubric != nil {
		return func(scenarios.Result) bool { return false }, writeJSON(path, secrecy{Format: 1, Tags: c.Rubric.hidden.text})
	}
	var known secrecy
	err := readJSON(path, &known, &known.Format)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, textfile.Hintf("pass --rubric", "%s is damaged, so it is not known what is hidden", path)
	}
	names := map[string]bool{}
	for _, name := range known.Scenarios {
		names[name] = true
	}
	for _, line := range rows {
		for _, result := range line.Scenarios {
			if result.Hidden && !hasHiddenTag(result.Tags) {
				names[result.Name] = true
			}
		}
	}
	if slices.ContainsFunc(rows, func(line row) bool { return line.Grade != nil }) {
		c.Store.warnf("pass --rubric again; what it hid stays hidden", "the stored grades had a rubric, and this run has none")
	}
	byTags, _ := selecting(known.Tags, 0)
	known.Format, known.Scenarios = 1, slices.Sorted(maps.Keys(names))
	return func(result scenarios.Result) bool {
		return names[result.Name] || byTags.matches != nil && byTags.matches(result.Tags)
	}, writeJSON(path, known)
}

// score applies the rubric.
func (c *Class) score(report *scenarios.Report) {
	for i, result := range report.Scenarios {
		if c.staysHidden(result) && !hasHiddenTag(result.Tags) {
			report.Scenarios[i].Tags = append(slices.Clone(result.Tags), hiddenTag)
		}
	}
	c.Rubric.Apply(report)
}
