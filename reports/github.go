package reports

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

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
		file := inRepository(result.File)
		if result.Line > 0 && file != "" {
			fmt.Fprintf(&b, "file=%s,line=%d,", commandProperty.Replace(textfile.Printable(file)), culprit(result).Line)
		}
		fmt.Fprintf(&b, "title=%s::%s\n", commandProperty.Replace(textfile.Printable(result.Name)), commandData.Replace(strings.Join(explain(result), "\n")))
	}
	_, err := fmt.Fprintf(w, "%s::notice title=Boneyard::%s\n", &b, commandData.Replace(scoreLine(report)))
	return err
}

// inRepository gives a file's path from the root of the job's checkout, or "" if it is not there. A built-in feature is not.
func inRepository(file string) string {
	root, _ := filepath.Abs(os.Getenv("GITHUB_WORKSPACE"))
	absolute, _ := filepath.Abs(file)
	path, _ := filepath.Rel(root, absolute)
	info, err := os.Stat(absolute)
	if err != nil || info.IsDir() || !filepath.IsLocal(path) {
		return ""
	}
	return filepath.ToSlash(path)
}

func restAnnotation(rest []scenarios.Result) string {
	var names []string
	for _, result := range rest {
		names = append(names, textfile.Printable(result.Name))
	}
	return fmt.Sprintf("::error title=%d more scenarios did not pass::%s\n", len(rest), commandData.Replace(strings.Join(names, "\n")))
}

// markdown cuts a long text, and escapes all punctuation that could start markup, a link or a mention.
func markdown(text string) string {
	const maxCell = 500
	var b strings.Builder
	for _, r := range textfile.Printable(textfile.Shorten(text, maxCell)) {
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
	return writeSummary(w, b.String())
}

func writeClassMarkdown(w io.Writer, class *scenarios.Class) error {
	var b strings.Builder
	fmt.Fprintf(&b, "## Grades\n\n%s. %s\n\n", textfile.Count(len(class.Submissions), "submission"), headcount(class))
	for _, item := range openItems(class) {
		fmt.Fprintf(&b, "- %s\n", markdown(item))
	}
	b.WriteString("\n| Submission | Grade | Why |\n|---|---|---|\n")
	for _, g := range class.Submissions {
		fmt.Fprintf(&b, "| %s | %s | %s |\n", markdown(g.Submission), MarkText(g.Mark()), markdown(firstReason(g)))
	}
	return writeSummary(w, b.String())
}

// writeSummary leaves out the last rows of one that GitHub would drop whole. Its limit is 1 MiB.
func writeSummary(w io.Writer, text string) error {
	const maxBytes = 1_000_000
	if len(text) > maxBytes {
		text = text[:strings.LastIndexByte(text[:maxBytes], '\n')+1] + "\nThe rest is in " + PageFile + ".\n"
	}
	_, err := io.WriteString(w, text)
	return err
}
