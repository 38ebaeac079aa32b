package steps

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	messages "github.com/cucumber/messages/go/v34"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Case is one scenario of a feature, or one example of an outline.
type Case struct {
	Name, Feature, File string
	// Purpose is its description.
	Purpose string
	Line    int
	Tags    []string
	// Points comes from the nearest @points:n, and is 1 without one.
	Points     float64
	Assignment *assignment.Assignment
	// Scenario is nil if Problems holds more than warnings.
	Scenario *scenarios.Scenario
	Problems textfile.Problems
	// BuiltIn is set if Boneyard carries its feature.
	BuiltIn bool

	id     string
	source *textfile.File
	steps  []step
	// scripts has the names by which its steps call files.
	scripts []string
	// firstLine is that of its "Scenario:", and lastLine that of its last step or row.
	firstLine, lastLine int
	// weight counts its slots and its clients' steps.
	weight int
}

type step struct {
	scenarios.StepResult
	// sentence is nil for a step that could not be read.
	sentence *sentence
	// firstExpectation is the place of its own among the scenario's, and expects lists them.
	firstExpectation int
	expects          []scenarios.Expectation
	// fault is the one that it adds, or nil.
	fault *scenarios.Fault
	action
	// isForeign marks one that is left to a course's own godog definitions.
	isForeign bool
}

func (d *document) newCase(pickle *messages.Pickle, fallback *assignment.Assignment, scripts *scriptShelf) *Case {
	c := &Case{
		Feature: d.feature.Name, File: d.file.Name, Line: d.lines[pickle.AstNodeIds[len(pickle.AstNodeIds)-1]],
		Points: 1, Assignment: fallback, id: pickle.Id, source: d.file, BuiltIn: d.file.BuiltIn,
	}
	c.firstLine = d.lines[pickle.AstNodeIds[0]]
	c.lastLine, c.Purpose = c.firstLine, d.purposes[pickle.AstNodeIds[0]]
	c.Name = cmp.Or(strings.Join(strings.Fields(pickle.Name), " "), "Line "+strconv.Itoa(c.Line))
	for _, tag := range pickle.Tags {
		c.Problems.Add(d.file, c.Line, c.addTag(tag.Name))
	}
	if len(pickle.Steps) == 0 {
		c.Problems.Add(d.file, c.Line, textfile.Hintf("add Given, When and Then steps", "the scenario has no steps"))
	}
	draft := &draft{Builder: c.Assignment.NewBuilder(), file: d.file, scripts: scripts}
	draft.Scenario.Name = c.Name
	for _, tag := range c.Tags {
		if _, err := catalog.Find(tag[1:]); err != nil {
			draft.AddTag(tag)
		}
	}
	for _, pickled := range pickle.Steps {
		c.addStep(draft, pickled, d.steps[pickled.AstNodeIds[0]], d.hasForeignSteps && !isOurs(pickled))
		// Every later step would be wrong too, and in the words of another assignment.
		if len(c.steps) == 1 && c.steps[0].Verdict == scenarios.Error && c.mayBeForUnknownAssignment(pickled.Text) {
			c.Problems[len(c.Problems)-1].Hint += ". For an assignment of your own, pass --assignment with its YAML file"
			break
		}
		if c.Problems.Full() {
			break
		}
	}
	if c.Problems.Err() == nil && !slices.ContainsFunc(c.steps, step.demands) {
		c.Problems.Add(d.file, c.Line, textfile.Hintf(`end it with what you expect, or with "Then no rule is broken"`, "the scenario expects nothing"))
	}
	if draft.Scenario.Search != nil {
		c.Scenario = draft.Scenario
	} else if c.Problems.Err() == nil {
		s, err := draft.Finish()
		if c.Problems.Add(d.file, c.Line, err); err == nil {
			c.Scenario = s
		}
	}
	c.scripts = draft.scriptNames
	c.weight = len(draft.Scenario.Schedule)
	for _, client := range draft.Scenario.Clients {
		c.weight += len(client.Steps)
	}
	c.Problems = append(c.Problems, draft.warnings...)
	return c
}

var countsServers = regexp.MustCompile(`^\d+ [\pL ]+$`)

func (c *Case) mayBeForUnknownAssignment(firstStep string) bool {
	return c.Assignment == catalog.All()[0] && !slices.Contains(c.Tags, "@"+c.Assignment.Name) && countsServers.MatchString(firstStep)
}

func (c *Case) addTag(tag string) error {
	c.Tags = append(c.Tags, tag)
	if a, err := catalog.Find(tag[1:]); err == nil && tag != "@" {
		c.Assignment = a
	}
	points, isPoints, err := assignment.ParsePoints(tag)
	if isPoints {
		c.Points = points
	}
	return err
}

func (c *Case) addStep(d *draft, pickled *messages.PickleStep, written *messages.Step, isForeign bool) {
	s := step{isForeign: isForeign, StepResult: scenarios.StepResult{
		Keyword: strings.TrimSpace(written.Keyword), Text: pickled.Text, Line: int(written.Location.Line), Verdict: scenarios.Skipped,
	}}
	given := d.attach(pickled.Argument, written)
	d.text, s.Table, s.DocString = pickled.Text, d.table, d.docString
	c.lastLine = slices.Max(append([]int{c.lastLine, s.Line}, d.rowLines...))
	if isForeign {
		c.steps = append(c.steps, s)
		return
	}
	d.action = action{}
	expected, faults := len(d.Scenario.Expect), len(d.Scenario.Faults)
	found, args, err := match(sentencesOf(d.file), pickled.Text)
	switch {
	case err != nil:
	case found.owners != nil && !slices.Contains(found.owners, c.Assignment.Name):
		err = textfile.Hintf("tag the feature @"+found.owners[0]+", or remove the step", "this sentence has no meaning in %s", c.Assignment.Title)
	case found.takes != given:
		wanted := map[attachment]string{nothing: "no table or doc string", aTable: "a table", aDocString: `a doc string, between """,`}
		err = textfile.Hintf("boneyard steps shows an example", "this sentence takes %s on the lines below it", wanted[found.takes])
	default:
		err = found.apply(d, args)
	}
	if c.Problems.Add(d.file, s.Line, err); err == nil {
		s.sentence = found
		s.action = d.action
		if len(d.Scenario.Faults) > faults {
			s.fault = new(d.Scenario.Faults[faults])
			s.slot = s.fault.Slots.First
		}
		s.firstExpectation, s.expects = expected, d.Scenario.Expect[expected:]
		for i := range s.expects {
			s.expects[i].Premise = found.saysPremise(pickled.Text)
		}
	} else {
		s.Verdict = scenarios.Error
	}
	c.steps = append(c.steps, s)
}

// attach hands a step's table or doc string to the draft, and says which it was.
func (d *draft) attach(argument *messages.PickleStepArgument, written *messages.Step) attachment {
	d.table, d.rowLines, d.docString = nil, nil, ""
	switch {
	case argument == nil:
		return nothing
	case argument.DocString != nil:
		d.docString, d.docStringLine = argument.DocString.Content, int(written.DocString.Location.Line)
		return aDocString
	}
	for i, row := range argument.DataTable.Rows {
		cells := make([]string, len(row.Cells))
		for column, cell := range row.Cells {
			cells[column] = strings.TrimSpace(cell.Value)
		}
		d.table, d.rowLines = append(d.table, cells), append(d.rowLines, int(written.DataTable.Rows[i].Location.Line))
	}
	return aTable
}

func (c *Case) blank() scenarios.Result {
	result := scenarios.Result{Name: c.Name, Feature: c.Feature, File: c.File, Line: c.Line, Tags: c.Tags, MaxScore: c.Points, Purpose: c.Purpose}
	for _, s := range c.steps {
		result.Steps = append(result.Steps, s.StepResult)
	}
	return result
}
