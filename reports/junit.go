package reports

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Skipped  int    `xml:"skipped,attr"`
	Time     string `xml:"time,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	File    string        `xml:"file,attr,omitempty"`
	Line    int           `xml:"line,attr,omitempty"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

func writeJUnit(w io.Writer, report *scenarios.Report) error {
	return writeJUnitSuites(w, []*scenarios.Report{report}, false)
}

func writeClassJUnit(w io.Writer, class *scenarios.Class) error {
	var reports []*scenarios.Report
	for _, g := range class.Submissions {
		if g.FailedRegrade != "" {
			g.Incomplete, g.Held = true, g.FailedRegrade
		}
		reports = append(reports, &g.Report)
	}
	return writeJUnitSuites(w, reports, true)
}

// writeJUnitSuites can put each submission's name into the classname, which is all that GitLab shows of a case's suite.
func writeJUnitSuites(w io.Writer, reports []*scenarios.Report, named bool) error {
	all, seconds := junitReport{junitCounts: junitCounts{Name: "boneyard"}}, 0.0
	for _, report := range reports {
		suite := junitSuiteOf(report)
		for i := 0; named && i < len(suite.Cases); i++ {
			suite.Cases[i].Class = report.Submission + ": " + suite.Cases[i].Class
		}
		all.Suites, seconds = append(all.Suites, suite), seconds+report.Seconds
		all.Tests, all.Failures = all.Tests+suite.Tests, all.Failures+suite.Failures
		all.Errors, all.Skipped = all.Errors+suite.Errors, all.Skipped+suite.Skipped
	}
	all.Time = fmt.Sprintf("%.3f", seconds)
	document, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, document)
	}
	return err
}

// junitSuiteOf shows an inconclusive scenario as an error. As skipped, CI would show it green.
func junitSuiteOf(report *scenarios.Report) junitSuite {
	counts := junitCounts{
		Name: report.Submission, Tests: len(report.Scenarios), Failures: report.Count(scenarios.Fail), Skipped: report.Count(scenarios.NotApplicable),
		Errors: report.Count(scenarios.Error) + report.Count(scenarios.Inconclusive), Time: fmt.Sprintf("%.3f", report.Seconds),
	}
	suite := junitSuite{junitCounts: counts, Properties: []junitProperty{
		{"submission", report.Submission}, {"score", points(report.Score)}, {"max_score", points(report.MaxScore)},
	}}
	if report.Incomplete {
		suite.Properties[1] = junitProperty{"status", "incomplete"}
	}
	if report.Reference {
		suite.Properties = append(suite.Properties, junitProperty{"reference", "true"})
	}
	if report.Incomplete && report.Held != "" {
		suite.Tests, suite.Errors = suite.Tests+1, suite.Errors+1
		suite.Cases = []junitCase{{Name: "The grade is complete", Class: report.Assignment, Time: "0.000", Error: &junitProblem{Message: report.Held, Type: "error"}}}
	}
	// GitLab keeps only the first case of a name.
	isTaken := map[[2]string]bool{}
	for _, result := range report.Scenarios {
		c := junitCase{
			Name: result.Name, Class: cmp.Or(result.Feature, report.Assignment),
			File: result.File, Line: result.Line, Time: fmt.Sprintf("%.3f", result.Seconds),
		}
		for nth := 2; isTaken[[2]string{c.Class, c.Name}]; nth++ {
			c.Name = fmt.Sprintf("%s (%d)", result.Name, nth)
		}
		isTaken[[2]string{c.Class, c.Name}] = true
		problem := &junitProblem{Message: reason(result), Type: string(result.Verdict), Text: strings.Join(explain(result), "\n")}
		switch result.Verdict {
		case scenarios.Fail:
			c.Failure = problem
		case scenarios.Error, scenarios.Inconclusive:
			c.Error = problem
		case scenarios.NotApplicable:
			c.Skipped = problem
		default:
		}
		suite.Cases = append(suite.Cases, c)
	}
	return suite
}
