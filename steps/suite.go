package steps

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	messages "github.com/cucumber/messages/go/v34"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Limits on all the features that are loaded together.
const (
	maxCases = 5000
	// maxWeight bounds their slots and their clients' steps.
	maxWeight = 4_000_000
)

var errSuiteTooLarge = textfile.Hintf("use fewer examples, or load fewer files at once",
	"the features are over the limit of %d scenarios, %d slots and operations, or %d MB with examples written out",
	maxCases, maxWeight, maxUnrolledBytes>>20)

// Suite is the scenarios of some feature files.
type Suite struct {
	Cases     []*Case
	documents []*document
	fallback  *assignment.Assignment
	scripts   *scriptShelf
	// search is what SetSearch was given.
	search *scenarios.Search
}

// Load reads features. The assignment is for those that have no tag naming one, and scriptsDir is
// a further place to look for scripts. A file that is not Gherkin is an error; a wrong step is a
// problem of its Case.
func Load(files []*textfile.File, fallback *assignment.Assignment, scriptsDir string) (*Suite, error) {
	return load(files, fallback, &scriptShelf{dir: scriptsDir, files: map[string]*textfile.File{}})
}

func load(files []*textfile.File, fallback *assignment.Assignment, scripts *scriptShelf) (*Suite, error) {
	suite := &Suite{fallback: fallback, scripts: scripts}
	var problems textfile.Problems
	weight := 0
	var unrolled unrolling
	newID := (&messages.Incrementing{}).NewId
	for _, file := range files {
		d, more := parse(file, newID, unrolled)
		if problems = append(problems, more...); more != nil {
			continue
		}
		suite.documents = append(suite.documents, d)
		unrolled = d.unrolled
		for _, pickle := range d.pickles {
			c := d.newCase(pickle, fallback, scripts)
			suite.Cases = append(suite.Cases, c)
			if weight += c.weight; weight > maxWeight || len(suite.Cases) > maxCases {
				problems.Add(file, c.Line, errSuiteTooLarge)
				return nil, problems
			}
		}
	}
	return suite, problems.Err()
}

// Problems lists what is wrong with the cases. A mistake in a background is listed once.
func (s *Suite) Problems() textfile.Problems {
	var problems textfile.Problems
	for _, d := range s.documents {
		problems = append(problems, d.warnings...)
	}
	for _, c := range s.Cases {
		problems.Add(nil, 0, c.Problems)
	}
	return problems
}

// Select keeps the cases that match a tag expression and have some text in their name. Either may
// be empty. It is an error if none is left, since that must never pass.
func (s *Suite) Select(tags, name string) error {
	return s.SelectAny(tags, []string{name})
}

// SelectAny is Select for the cases that have any of some texts in their name.
func (s *Suite) SelectAny(tags string, names []string) error {
	matches, err := assignment.ParseTagExpression(tags)
	if err != nil {
		return err
	}
	var known []string
	for _, c := range s.Cases {
		known = append(known, c.Tags...)
	}
	name := strings.Join(names, `" or "`)
	s.Cases = slices.DeleteFunc(s.Cases, func(c *Case) bool {
		isNamed := func(name string) bool { return strings.Contains(strings.ToLower(c.Name), strings.ToLower(name)) }
		return !matches(c.Tags) || len(names) > 0 && !slices.ContainsFunc(names, isNamed)
	})
	switch {
	case len(s.Cases) > 0:
		return nil
	case tags == "" && name == "":
		return errors.New("there is no scenario to run")
	case tags == "":
		return textfile.Hintf("--name takes a part of a scenario's name", `no scenario has "%s" in its name`, name)
	}
	known = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(known))), func(tag string) bool { return strings.HasPrefix(tag, "@points:") })
	selection := fmt.Sprintf("the tags %q", tags)
	if name != "" {
		selection += fmt.Sprintf(` and the name "%s"`, name)
	}
	return textfile.Hintf("the tags in use are "+strings.Join(known, " "), "no scenario matches %s", selection)
}

// Blanks describes each case before anything is known of its run.
func (s *Suite) Blanks() (results []scenarios.Result) {
	for _, c := range s.Cases {
		results = append(results, c.blank())
	}
	return results
}

// Undue warns of the steps that expect more than the rules make due.
func (s *Suite) Undue() textfile.Problems {
	return s.WarnOf((*assignment.Assignment).Undue)
}

// WarnOf places at their steps the problems that a function finds. That gives one, or nil, for each expectation.
func (s *Suite) WarnOf(find func(*assignment.Assignment, *scenarios.Scenario) []error) (problems textfile.Problems) {
	for _, c := range s.Cases {
		if c.Scenario == nil {
			continue
		}
		found := find(c.Assignment, c.Scenario)
		for _, step := range c.steps {
			problems.Warn(c.source, step.Line, cmp.Or(found[:len(step.expects)]...))
			found = found[len(step.expects):]
		}
	}
	return problems
}

// KeepForConsoles leaves the cases by which a whole class can be graded in console mode. It returns how many it has left out.
func (s *Suite) KeepForConsoles() (int, error) {
	all := len(s.Cases)
	s.Cases = slices.DeleteFunc(s.Cases, func(c *Case) bool {
		fits := c.Assignment.Console.Fits
		return c.Scenario != nil && (c.isSearch() || c.Assignment.Console.Play == nil || fits != nil && fits(c.Scenario) != nil)
	})
	if len(s.Cases) == 0 {
		return 0, textfile.Hintf("choose other scenarios, or grade by the gRPC contract", "none of these scenarios can be judged in console mode")
	}
	return all - len(s.Cases), nil
}

// Files lists those that it was read from.
func (s *Suite) Files() (paths []string) {
	for _, d := range s.documents {
		if !d.file.BuiltIn {
			paths = append(paths, d.file.Name)
		}
	}
	for _, script := range s.scripts.files {
		if script != nil {
			paths = append(paths, script.Name)
		}
	}
	return paths
}
