package reports

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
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

var (
	commandData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	commandProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// writeAnnotations writes GitHub Actions' workflow commands, for a job to print.
func writeAnnotations(w io.Writer, report *scenarios.Report) error {
	var b strings.Builder
	wrong := slices.DeleteFunc(slices.Clone(report.Scenarios), func(result scenarios.Result) bool { return !wentWrong(result.Verdict) })
	for i, result := range wrong {
		if i == maxAnnotations-1 && len(wrong) > maxAnnotations {
			b.WriteString(restAnnotation(wrong[i:]))
			break
		}
		b.WriteString("::error ")
		if result.Line > 0 {
			fmt.Fprintf(&b, "file=%s,line=%d,", commandProperty.Replace(textfile.Printable(result.File)), culprit(result).Line)
		}
		fmt.Fprintf(&b, "title=%s::%s\n", commandProperty.Replace(textfile.Printable(result.Name)), commandData.Replace(strings.Join(explain(result), "\n")))
	}
	_, err := fmt.Fprintf(w, "%s::notice title=Boneyard::%s\n", &b, commandData.Replace(scoreLine(report)))
	return err
}

func restAnnotation(rest []scenarios.Result) string {
	var names []string
	for _, result := range rest {
		names = append(names, textfile.Printable(result.Name))
	}
	return fmt.Sprintf("::error title=%d more scenarios did not pass::%s\n", len(rest), commandData.Replace(strings.Join(names, "\n")))
}

// markdown escapes all punctuation that could start markup, a link or a mention.
func markdown(text string) string {
	var b strings.Builder
	for _, r := range textfile.Printable(text) {
		if strings.ContainsRune("\\`*_[]<>|&#!~$@:", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

func writeMarkdown(w io.Writer, report *scenarios.Report) error {
	var b strings.Builder
	fmt.Fprintf(&b, "## %s\n\n**%s**\n\n- %s\n", markdown(report.Submission), scoreLine(report), tally(report))
	for _, line := range gradeLines(report) {
		fmt.Fprintf(&b, "- %s\n", markdown(line))
	}
	b.WriteString("\n| Verdict | Scenario | Points | Why |\n|---|---|---|---|\n")
	for _, result := range report.Scenarios {
		fmt.Fprintf(&b, "| %s | %s | %s/%s | %s |\n", word(result.Verdict), markdown(result.Name), earned(result), points(result.MaxScore), markdown(reason(result)))
	}
	_, err := io.WriteString(w, b.String())
	return err
}
