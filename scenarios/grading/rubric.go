// Package grading turns results into grades, and grades a whole class.
package grading

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading/internal/marks"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// BuiltIn stands for the built-in suite among a rubric's features.
const BuiltIn = "built-in"

// defaultCheckpointWeight is the course's own, in percent.
const defaultCheckpointWeight = 15

// maxRubricBytes is a hundred times a usual rubric.
const maxRubricBytes = 64 << 10

type at[T any] = yamlfile.Located[T]

type rubricFile struct {
	Assignment string             `yaml:"assignment"`
	Features   []string           `yaml:"features"`
	Scale      at[string]         `yaml:"scale"`
	Decimals   at[int]            `yaml:"decimals"`
	Hidden     at[string]         `yaml:"hidden"`
	Console    bool               `yaml:"console"`
	Categories []at[categoryFile] `yaml:"categories"`
	Checkpoint at[checkpointFile] `yaml:"checkpoint"`
	Search     at[searchFile]     `yaml:"search"`
	Late       at[lateFile]       `yaml:"late"`
	Marked     at[markedFile]     `yaml:"marked"`
}

type categoryFile struct {
	Name   string `yaml:"name"`
	Tags   string `yaml:"tags"`
	Weight string `yaml:"weight"`
}

type checkpointFile struct {
	Weight string `yaml:"weight"`
	Grades string `yaml:"grades"`
	Tags   string `yaml:"tags"`
}

// Rubric says how points become a grade. A nil rubric adds them up, and hides what is tagged @hidden.
type Rubric struct {
	Assignment string
	// Features lists files, folders and BuiltIn.
	Features []string
	// Console chooses console mode for the class.
	Console bool

	file       *textfile.File
	scale      float64
	decimals   int
	hidden     selector
	categories []category
	search     *Search
	// checkpointShare is 0 without a checkpoint. Its grade comes from earlier or from checkpoint.
	checkpointShare float64
	checkpoint      selector
	earlier         map[string]float64
	policy          marks.Policy
	extensions      []extension
	sheet           []sheetRow
	// source has all that it was read from.
	source rubricSource
}

type selector struct {
	matches func(tags []string) bool
	text    string
	line    int
}

type category struct {
	name   string
	weight float64
	selector
}

// unitless drops a percent sign where it says nothing: a scale of 100% is one of 100, and weights only count against each other.
func unitless(text string) string {
	bare, _ := cutPercent(text)
	return bare
}

// LoadRubric reads a rubric, and the tables that it names.
func LoadRubric(path string) (*Rubric, error) {
	file, err := textfile.ReadUpTo(path, maxRubricBytes)
	if err != nil {
		return nil, err
	}
	absolute, _ := filepath.Abs(path)
	return parseRubric(file, rubricSource{Format: 1, Path: absolute, Text: file.Text, Tables: map[string][]byte{}, isFresh: true})
}

func parseRubric(file *textfile.File, source rubricSource) (_ *Rubric, err error) {
	var f rubricFile
	problems := yamlfile.Decode(file, &f)
	if problems.Err() != nil {
		return nil, problems
	}
	r := &Rubric{Assignment: f.Assignment, Console: f.Console, file: file, decimals: 2, source: source}
	r.policy.Round = r.round
	if catalog.IsFile(f.Assignment) {
		r.Assignment = r.beside(f.Assignment)
	}
	for _, feature := range f.Features {
		if strings.EqualFold(feature, BuiltIn) {
			r.Features = append(r.Features, BuiltIn)
		} else {
			r.Features = append(r.Features, r.beside(feature))
		}
	}
	if f.Scale.Line > 0 {
		r.scale, err = positive(unitless(strings.TrimPrefix(f.Scale.Value, "0-")))
		problems.Add(file, f.Scale.Line, err)
	}
	if f.Decimals.Line > 0 {
		if r.decimals = f.Decimals.Value; r.decimals < 0 || r.decimals > 4 {
			problems.Add(file, f.Decimals.Line, textfile.Hintf("use 0 to 4", "a grade cannot have %d decimals", r.decimals))
		}
	}
	if f.Hidden.Line > 0 {
		r.hidden, err = selecting(f.Hidden.Value, f.Hidden.Line)
		problems.Add(file, f.Hidden.Line, err)
	}
	for _, c := range f.Categories {
		problems.Add(file, c.Line, r.addCategory(c.Value, c.Line))
	}
	if f.Search.Line > 0 {
		problems.Add(file, f.Search.Line, r.setSearch(f.Search.Value, f.Search.Line))
	}
	if f.Checkpoint.Line > 0 {
		problems.Add(file, f.Checkpoint.Line, r.setCheckpoint(f.Checkpoint.Value, f.Checkpoint.Line))
	}
	if f.Late.Line > 0 {
		r.setLate(f.Late, &problems)
	}
	if f.Marked.Line > 0 {
		problems.Add(file, f.Marked.Line, r.setMarked(f.Marked.Value))
	}
	return r, problems.Err()
}

func (r *Rubric) beside(path string) string {
	if path = strings.ReplaceAll(path, `\`, "/"); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(r.file.Name), path)
}

func positive(text string) (float64, error) {
	number, err := parseNumber(text)
	if err == nil && number == 0 {
		err = textfile.Hintf("give a number above it", "0 makes no sense here")
	}
	return number, err
}

func selecting(expression string, line int) (selector, error) {
	if strings.TrimSpace(expression) == "" {
		return selector{}, textfile.Hintf(`write tags between quotes, as in "@final"`, "the tags are missing")
	}
	matches, err := assignment.ParseTagExpression(expression)
	return selector{matches, expression, line}, err
}

func (r *Rubric) addCategory(f categoryFile, line int) (err error) {
	c := category{name: strings.TrimSpace(f.Name)}
	if c.name == "" || slices.ContainsFunc(r.categories, func(other category) bool { return other.name == c.name }) {
		return textfile.Hintf("give each category a name of its own", "the name %q is empty or taken", c.name)
	}
	if c.selector, err = selecting(f.Tags, line); err == nil && f.Weight != "" {
		c.weight, err = positive(unitless(f.Weight))
	}
	if err == nil && len(r.categories) > 0 && (c.weight == 0) != (r.categories[0].weight == 0) {
		return textfile.Hintf("give every category a weight, or none", "only some categories have a weight")
	}
	if err == nil {
		r.categories = append(r.categories, c)
	}
	return err
}

func (r *Rubric) setCheckpoint(f checkpointFile, line int) error {
	percent, err := parseNumber(unitless(cmp.Or(f.Weight, strconv.Itoa(defaultCheckpointWeight))))
	switch r.checkpointShare = percent / 100; {
	case err != nil:
		return err
	case percent < 1 || percent > 100:
		return textfile.Hintf("write 15 for 15%", "the checkpoint's weight is a percentage from 1 to 100, not %v", percent)
	case (f.Grades == "") == (f.Tags == ""):
		return textfile.Hintf("grades names an earlier grades.csv; tags picks scenarios of this run", "the checkpoint needs either grades or tags")
	case f.Tags != "":
		r.checkpoint, err = selecting(f.Tags, line)
	default:
		var grades table.File
		grades, err = r.table(f.Grades)
		if err == nil {
			r.earlier, err = readEarlierGrades(grades, r.scale)
		}
	}
	return err
}

// CheckEach refuses the scenarios that have no place in the rubric, given as blank results.
func (r *Rubric) CheckEach(some []scenarios.Result) (problems textfile.Problems) {
	for i := 0; r != nil && i < len(some); i++ {
		result := some[i]
		r.Label(&result)
		problems.Add(r.file, r.hidden.line, r.checkSpelling(result))
		if result.Category == "" && r.categories != nil {
			problems.Add(r.file, r.categories[0].line, textfile.Hintf("add a category for one of its tags: "+strings.Join(result.Tags, " "),
				"%q (%s:%d) is in no category", result.Name, result.File, result.Line))
		}
	}
	return problems
}

// Check is CheckEach for a whole suite, in which each part of the rubric must have a scenario too.
func (r *Rubric) Check(suite []scenarios.Result) error {
	if r == nil {
		return nil
	}
	problems := r.CheckEach(suite)
	used := map[string]bool{}
	for _, result := range suite {
		r.Label(&result)
		used[result.Category] = true
	}
	for _, c := range r.categories {
		if !used[c.name] {
			problems.Add(r.file, c.line, textfile.Hintf("check its tags; a scenario belongs to the first category that matches", "no scenario is in %q", c.name))
		}
	}
	// A typo here would publish what was meant to be hidden.
	for _, s := range []selector{r.hidden, r.checkpoint} {
		if s.matches != nil && !slices.ContainsFunc(suite, func(result scenarios.Result) bool { return s.matches(result.Tags) }) {
			problems.Add(r.file, s.line, textfile.Hintf("check the spelling", "no scenario matches these tags"))
		}
	}
	return problems.Err()
}

// checkSpelling refuses a scenario that would be hidden, but for a slip in one of its tags.
func (r *Rubric) checkSpelling(result scenarios.Result) error {
	if result.Hidden || r.hidden.matches == nil {
		return nil
	}
	for _, meant := range assignment.TagsIn(r.hidden.text) {
		for i, tag := range result.Tags {
			if assignment.IsSlipOf(tag, meant) && r.hidden.matches(slices.Replace(slices.Clone(result.Tags), i, i+1, meant)) {
				return textfile.Hintf("write "+meant+", or choose a tag that is less like it",
					"the tag %s at %s:%d is nearly %s, and would not hide its scenario", tag, result.File, result.Line, meant)
			}
		}
	}
	return nil
}

func (r *Rubric) digest() string {
	if r == nil {
		return ""
	}
	return digestOf(r.file.Text, r.earlier, r.source.Tables)
}

// Files lists the rubric and what it names, which students' code must not see. One that is remembered may be gone.
func (r *Rubric) Files() []string {
	if r == nil {
		return nil
	}
	paths := append(slices.DeleteFunc(slices.Clone(r.Features), func(path string) bool { return path == BuiltIn }), r.file.Name)
	for _, name := range slices.Sorted(maps.Keys(r.source.Tables)) {
		paths = append(paths, r.beside(name))
	}
	return slices.DeleteFunc(paths, func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
}

// Path is the rubric's own.
func (r *Rubric) Path() string {
	return r.file.Name
}
