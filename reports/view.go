package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// room is how much of a run a page shows. What went wrong gets the most, and so does a lone scenario.
type room struct {
	// rows is for the tables of operations, and bars for the timeline.
	rows, bars, outputBytes int
}

var (
	passingRoom = room{rows: 2500, bars: 10_000, outputBytes: 400_000}
	failingRoom = room{rows: 3000, bars: 30_000, outputBytes: 2_000_000}
)

// maxStepRows of a step's table or doc string are shown, half from each end.
const maxStepRows = 120

type reportView struct {
	*scenarios.Report
	// Parts are the rubric's categories, or else the features.
	Parts           []scenarios.Category
	Views, Failures []*scenarioView
	// Causes has the Failures in groups.
	Causes [][]*scenarioView
	// Doubts lists the scenarios that may differ under the grader.
	Doubts []doubt
	// IsInClass is set on a page for staff, which links to the class.
	IsInClass bool
}

type scenarioView struct {
	scenarios.Result
	Anchor string
	// These are the result's commands as lines for a shell.
	Command, CommandAtHome, ReplayCommand string
	// ReadersCommand is the one for whom the page is: staff, or the student.
	ReadersCommand string
	// Heading is the feature's name, on the first of its scenarios.
	Heading string
	Open    bool
	// RulesBroken is set if no step that was written went wrong.
	RulesBroken bool
	Timeline    string
	Clients     []*clientView
	Outputs     []outputView
}

func viewOf(report *scenarios.Report, isInClass bool) *reportView {
	view := &reportView{Report: report, Parts: partsOf(report), Doubts: doubtsIn(report), IsInClass: isInClass}
	wrong := len(report.Scenarios) - report.Count(scenarios.Pass) - report.Count(scenarios.NotApplicable)
	for i, result := range report.Scenarios {
		s := &scenarioView{Result: result, Anchor: fmt.Sprint("s", i), Command: textfile.ShellLine(result.Repeat)}
		s.ReadersCommand = s.Command
		s.CommandAtHome, s.ReplayCommand = textfile.ShellLine(result.RepeatAtHome), textfile.ShellLine(result.Replay)
		if !isInClass {
			s.ReadersCommand = cmp.Or(s.CommandAtHome, s.Command)
		}
		if i == 0 || result.Feature != report.Scenarios[i-1].Feature {
			s.Heading = result.Feature
		}
		all, among := passingRoom, len(report.Scenarios)
		if wentWrong(result.Verdict) {
			view.Failures, all, among = append(view.Failures, s), failingRoom, wrong
			s.RulesBroken = result.Verdict == scenarios.Fail && result.Run != nil &&
				!slices.ContainsFunc(result.Steps, func(step scenarios.StepResult) bool { return wentWrong(step.Verdict) })
		} else if among == 1 {
			all = failingRoom
		}
		s.Open, s.Steps = wentWrong(result.Verdict) || len(report.Scenarios) == 1, shortSteps(result.Steps)
		if run := result.Run; run != nil && run.History != nil {
			s.Timeline = timelineOf(&result, all.bars/among)
			s.Clients, s.Outputs = clientsOf(&result, all.rows/among), outputsOf(&result, all.outputBytes/among)
		}
		view.Views = append(view.Views, s)
	}
	view.Causes = byCause(view.Failures, func(s *scenarioView) scenarios.Result { return s.Result })
	return view
}

func partsOf(report *scenarios.Report) (parts []scenarios.Category) {
	if report.Grade != nil && report.Grade.Categories != nil {
		return report.Grade.Categories
	}
	for _, result := range report.Scenarios {
		name := cmp.Or(result.Feature, result.Name)
		at := slices.IndexFunc(parts, func(part scenarios.Category) bool { return part.Name == name })
		if at < 0 {
			at, parts = len(parts), append(parts, scenarios.Category{Name: name})
		}
		parts[at].Points = scenarios.RoundPoints(parts[at].Points + result.Score)
		parts[at].MaxPoints = scenarios.RoundPoints(parts[at].MaxPoints + result.MaxScore)
	}
	if len(parts) == 1 {
		return nil
	}
	return parts
}

func shortSteps(steps []scenarios.StepResult) []scenarios.StepResult {
	steps = slices.Clone(steps)
	note := func(rows int) string { return fmt.Sprintf("… %d rows are cut here …", rows-maxStepRows) }
	for i := range steps {
		step := &steps[i]
		if rows := len(step.Table); rows > maxStepRows {
			step.Table = slices.Concat(step.Table[:maxStepRows/2], [][]string{{note(rows)}}, step.Table[rows-maxStepRows/2:])
		}
		if lines := strings.Split(step.DocString, "\n"); len(lines) > maxStepRows {
			step.DocString = strings.Join(slices.Replace(lines, maxStepRows/2, len(lines)-maxStepRows/2, note(len(lines))), "\n")
		}
	}
	return steps
}
