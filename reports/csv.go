package reports

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// cell keeps a spreadsheet from taking text for a formula.
func cell(text string) string {
	text = textfile.Printable(text)
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) {
		return "'" + text
	}
	// Where the separator is the semicolon, what follows one would start a cell.
	return strings.NewReplacer(";=", ";'=", ";+", ";'+", ";-", ";'-", ";@", ";'@").Replace(text)
}

// WriteCSV starts with a byte-order mark if there is more than ASCII, which Excel would garble without one.
func WriteCSV(w io.Writer, rows [][]string) error {
	var text strings.Builder
	for _, row := range rows {
		for i := range row {
			row[i] = cell(row[i])
		}
	}
	err := csv.NewWriter(&text).WriteAll(rows)
	if err == nil && utf8.RuneCountInString(text.String()) != text.Len() {
		_, err = io.WriteString(w, "\ufeff")
	}
	if err == nil {
		_, err = io.WriteString(w, text.String())
	}
	return err
}

// writeGrades writes nothing that differs between two gradings with the same verdicts. A grade that is
// not complete has no score.
func writeGrades(w io.Writer, class *scenarios.Class) error {
	header := []string{"submission", "score", "max_score", "status", "passed", "failed", "not_judged", "not_applicable"}
	var rows []map[string]string
	// The columns that only some runs have come last, so that the others keep their places.
	for _, fill := range []func(scenarios.Graded, func(column, value string)){fillCounts, fillRubric, fillRemarks} {
		for i, g := range class.Submissions {
			if i == len(rows) {
				rows = append(rows, map[string]string{})
			}
			fill(g, func(column, value string) {
				rows[i][column] = value
				if !slices.Contains(header, column) {
					header = append(header, column)
				}
			})
		}
	}
	table := [][]string{slices.Clone(header)}
	for _, row := range rows {
		cells := make([]string, len(header))
		for i, column := range header {
			cells[i] = row[column]
		}
		table = append(table, cells)
	}
	return WriteCSV(w, table)
}

func fillCounts(g scenarios.Graded, set func(column, value string)) {
	set("submission", g.Submission)
	set("score", ifUsable(g, g.Score))
	set("max_score", points(g.MaxScore))
	set("status", string(g.Status()))
	set("passed", strconv.Itoa(g.Count(scenarios.Pass)))
	set("failed", strconv.Itoa(g.Count(scenarios.Fail)))
	set("not_judged", strconv.Itoa(g.Count(scenarios.Error)+g.Count(scenarios.Inconclusive)))
	set("not_applicable", strconv.Itoa(g.Count(scenarios.NotApplicable)))
}

func ifUsable(g scenarios.Graded, value float64) string {
	if !g.Usable() {
		return ""
	}
	return points(value)
}

func fillRubric(g scenarios.Graded, set func(column, value string)) {
	grade := g.Grade
	if grade == nil {
		return
	}
	set("points", ifUsable(g, grade.Points))
	set("max_points", points(grade.MaxPoints))
	for _, category := range grade.Categories {
		set(category.Name+" points", ifUsable(g, category.Points))
	}
	if grade.Checkpoint != nil {
		set("final", ifUsable(g, grade.Final))
		set("checkpoint", points(*grade.Checkpoint))
	}
}

func fillRemarks(g scenarios.Graded, set func(column, value string)) {
	if !g.Usable() {
		set("why_incomplete", firstReason(g))
	}
	if g.FailedRegrade != "" {
		set("earlier_score", points(g.Score))
	}
	if g.Sum != nil && g.Override == nil && g.Usable() {
		set("sum", remarksOn(g.Sum.Mark))
	}
	if g.Override != nil {
		set("override", overrideLine(g.Report))
	}
}

// writeVerdicts has a row for each student, or for each submission if no student is known, and a column for each scenario.
func writeVerdicts(w io.Writer, class *scenarios.Class) error {
	view := classViewOf(class)
	rows := [][]string{{"student", "submission"}}
	for _, c := range view.Columns {
		rows[0] = append(rows[0], c.Name)
	}
	owners := map[string][]string{}
	for _, student := range class.Students {
		for _, name := range student.Submissions {
			owners[name] = append(owners[name], student.Title())
		}
	}
	for _, row := range view.Rows {
		students := owners[row.Submission]
		if students == nil {
			students = []string{""}
		}
		for _, student := range students {
			cells := []string{student, row.Submission}
			for _, cell := range row.Cells {
				cells = append(cells, string(cell.Verdict))
			}
			rows = append(rows, cells)
		}
	}
	return WriteCSV(w, rows)
}
