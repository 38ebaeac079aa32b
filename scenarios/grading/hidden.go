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

// hideAnew hides in a stored report what this run hides, and changes no score. It says whether there was any.
func (c *Class) hideAnew(report *scenarios.Report) (changed bool) {
	tags := map[scenarioKey][]string{}
	for _, s := range c.counted {
		tags[s.key] = s.blank.Tags
	}
	for i, key := range keysOf(report.Scenarios) {
		now := scenarios.Result{Name: key.name, Tags: slices.Concat(report.Scenarios[i].Tags, tags[key])}
		c.Rubric.Label(&now)
		if now.Hidden && !report.Scenarios[i].Hidden {
			report.Scenarios[i].Hidden, changed = true, true
		}
	}
	return changed
}
