package reports

import (
	"encoding/csv"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// WriteClass stores the files about a whole class. They name hidden scenarios, so they are the staff's.
func WriteClass(dir string, class *scenarios.Class) error {
	if err := renderClass(dir, class); err != nil {
		return err
	}
	return store(dir, class)
}

func renderClass(dir string, class *scenarios.Class) error {
	var reports []*scenarios.Report
	for i := range class.Submissions {
		reports = append(reports, &class.Submissions[i].Report)
	}
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{
		{GradesFile, func(w io.Writer) error { return writeGrades(w, class) }},
		{PageFile, func(w io.Writer) error { return pages().ExecuteTemplate(w, "class.html", classViewOf(class)) }},
		{JUnitFile, func(w io.Writer) error { return writeJUnitSuites(w, reports) }},
	} {
		if err := textfile.Write(filepath.Join(dir, file.name), file.write); err != nil {
			return err
		}
	}
	return nil
}

// cell keeps a spreadsheet from taking text for a formula.
func cell(text string) string {
	text = textfile.Printable(text)
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) {
		return "'" + text
	}
	// Where the separator is the semicolon, what follows one would start a cell.
	return strings.NewReplacer(";=", ";'=", ";+", ";'+", ";-", ";'-", ";@", ";'@").Replace(text)
}

// writeGrades writes nothing that differs between two gradings with the same verdicts.
func writeGrades(w io.Writer, class *scenarios.Class) error {
	header := []string{"submission", "score", "max_score", "status", "passed", "failed", "not_judged", "not_applicable"}
	var rows []map[string]string
	for _, g := range class.Submissions {
		row := map[string]string{
			"submission": cell(g.Submission), "score": points(g.Score), "max_score": points(g.MaxScore), "status": g.Status(),
			"passed": strconv.Itoa(g.Count(scenarios.Pass)), "failed": strconv.Itoa(g.Count(scenarios.Fail)),
			"not_judged":     strconv.Itoa(g.Count(scenarios.Error) + g.Count(scenarios.Inconclusive)),
			"not_applicable": strconv.Itoa(g.Count(scenarios.NotApplicable)),
		}
		set := func(column, value string) {
			if row[column] = value; !slices.Contains(header, column) {
				header = append(header, column)
			}
		}
		if grade := g.Grade; grade != nil {
			set("points", points(grade.Points))
			set("max_points", points(grade.MaxPoints))
			for _, category := range grade.Categories {
				set(cell(category.Name+" points"), points(category.Points))
			}
			if grade.Checkpoint != nil {
				set("final", points(grade.Final))
				set("checkpoint", points(*grade.Checkpoint))
			}
		}
		rows = append(rows, row)
	}
	table := [][]string{header}
	for _, row := range rows {
		cells := make([]string, len(header))
		for i, column := range header {
			cells[i] = row[column]
		}
		table = append(table, cells)
	}
	return csv.NewWriter(w).WriteAll(table)
}

// firstReason is the first thing that went wrong for a submission.
func firstReason(g scenarios.Graded) string {
	for _, result := range g.Scenarios {
		if g.FailedRegrade == "" && wentWrong(result.Verdict) {
			return reason(result)
		}
	}
	return g.FailedRegrade
}
