package reports

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

const (
	// autolabProblem is the name that the course must give its one problem.
	autolabProblem = "Boneyard"
	// maxAnnotations is how many errors GitHub shows of one step.
	maxAnnotations = 10
)

type gradescopeResults struct {
	Score         *float64         `json:"score,omitempty"`
	ExecutionTime int              `json:"execution_time"`
	Output        string           `json:"output"`
	OutputFormat  string           `json:"output_format"`
	Visibility    string           `json:"visibility"`
	Tests         []gradescopeTest `json:"tests"`
}

type gradescopeTest struct {
	Name         string   `json:"name"`
	NameFormat   string   `json:"name_format"`
	Number       string   `json:"number"`
	Score        *float64 `json:"score,omitempty"`
	MaxScore     *float64 `json:"max_score,omitempty"`
	Status       string   `json:"status"`
	Output       string   `json:"output"`
	OutputFormat string   `json:"output_format"`
	Tags         []string `json:"tags,omitempty"`
}

// WriteGradescope writes results.json. Its top score is the one that counts there. Gradescope refuses a file without
// a score, so an incomplete report has 0 there, says that this is no grade, and gives its tests none.
func WriteGradescope(w io.Writer, report *scenarios.Report) error {
	ifComplete := func(score float64) *float64 {
		if report.Incomplete {
			return nil
		}
		return &score
	}
	results := gradescopeResults{
		Score: ifComplete(report.Score), ExecutionTime: int(report.Seconds), OutputFormat: "text", Visibility: "visible",
		Output: strings.Join(append([]string{scoreLine(report), tally(report)}, gradeLines(report)...), "\n"), Tests: []gradescopeTest{},
	}
	if report.Incomplete {
		results.Score = new(0.0)
		results.Output = "The 0 above is not your grade. Gradescope needs a number there, and staff will replace it.\n" + results.Output
	}
	for i, result := range report.Scenarios {
		test := gradescopeTest{
			Name: result.Name, NameFormat: "text", Number: strconv.Itoa(i + 1), Score: ifComplete(result.Score), MaxScore: ifComplete(result.MaxScore), Status: "failed",
			Output: strings.Join(explain(result), "\n"), OutputFormat: "text", Tags: result.Tags,
		}
		switch result.Verdict {
		case scenarios.NotApplicable:
			results.Output += "\nNot applicable: " + result.Name
			continue
		case scenarios.Pass:
			test.Status = "passed"
		default:
		}
		results.Tests = append(results.Tests, test)
	}
	return json.NewEncoder(w).Encode(results)
}

func writeAutolab(w io.Writer, report *scenarios.Report) error {
	if report.Incomplete {
		// Autolab then keeps an earlier score. Without one it stores 0, under no grader's name.
		_, err := fmt.Fprintln(w, scoreLine(report))
		return err
	}
	return json.NewEncoder(w).Encode(map[string]map[string]float64{"scores": {autolabProblem: report.Score}})
}
