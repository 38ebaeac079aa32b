package grading

import (
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// nameKey forgives what a spreadsheet or a file system does to a name.
func nameKey(name string) string {
	return strings.ToLower(norm.NFC.String(strings.TrimPrefix(strings.TrimSpace(name), "'")))
}

// gradeColumns holds the places of the columns in a table of grades, or -1.
type gradeColumns struct {
	name, score, maxScore, status int
	width                         int
}

// findHeader tries each line with each separator, since spreadsheets add titles and change commas.
func findHeader(file *textfile.File) (reader *csv.Reader, columns gradeColumns, line int) {
	rest := file.Text
	for text := range strings.Lines(file.Text) {
		if line++; line > 20 {
			break
		}
		for _, separator := range ",;\t|" {
			reader = csv.NewReader(strings.NewReader(rest))
			reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
			header, _ := reader.Read()
			find := func(names ...string) int {
				return slices.IndexFunc(header, func(cell string) bool { return slices.Contains(names, strings.ReplaceAll(nameKey(cell), " ", "_")) })
			}
			columns = gradeColumns{find("submission"), find("score", "grade"), find("max_score"), find("status"), len(header)}
			if columns.name >= 0 && columns.score >= 0 {
				return reader, columns, line
			}
		}
		rest = rest[len(text):]
	}
	return nil, columns, 1
}

// readEarlierGrades gives grades from 0 to 1 by name. Without a max_score column they are out of scale.
func readEarlierGrades(path string, scale float64) (map[string]float64, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	var problems textfile.Problems
	reader, columns, headerLine := findHeader(file)
	if reader == nil || columns.maxScore < 0 && scale == 0 {
		problems.Add(file, headerLine, textfile.Hintf("use a grades.csv, or a table with a scale in the rubric",
			"the columns submission, score and max_score are not all there"))
		return nil, problems
	}
	grades := map[string]float64{}
	for !problems.Full() {
		row, err := reader.Read()
		var malformed *csv.ParseError
		if errors.Is(err, io.EOF) {
			break
		} else if errors.As(err, &malformed) {
			problems.Add(file, headerLine-1+malformed.StartLine, textfile.Hintf("check its quotes", "%v", malformed.Err))
			continue
		}
		line, _ := reader.FieldPos(0)
		problems.Add(file, headerLine-1+line, columns.add(grades, row, scale))
	}
	return grades, problems.Err()
}

func (c gradeColumns) add(grades map[string]float64, row []string, maxScore float64) error {
	cell := func(column int) string {
		if column < 0 || column >= len(row) {
			return ""
		}
		return strings.TrimSpace(row[column])
	}
	name := nameKey(cell(c.name))
	if cell(c.score) == "" {
		return nil
	}
	score, err := parseNumber(cell(c.score))
	if err == nil && c.maxScore >= 0 {
		maxScore, err = positive(cell(c.maxScore))
	}
	_, repeated := grades[name]
	switch {
	case err != nil:
		return err
	case len(row) > c.width:
		return textfile.Hintf("put quotes around a number with a decimal comma", "the row has more cells than the header")
	case name == "" || repeated:
		return textfile.Hintf("give each submission one row", "the name %q is empty or repeated", cell(c.name))
	case score > maxScore:
		return textfile.Hintf("check max_score, or the rubric's scale", "the score %v is above the maximum, %v", score, maxScore)
	case strings.HasPrefix(strings.ToLower(cell(c.status)), "incomplete"):
		return textfile.Hintf("grade it again, or settle its score and clear the status", "this grade is incomplete")
	}
	grades[name] = score / maxScore
	return nil
}

// Strangers lists the names with a checkpoint grade that no submission has, since one that was
// renamed would lose its checkpoint.
func (r *Rubric) Strangers(roster []Entry) (names []string) {
	if r == nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(r.earlier)) {
		if !slices.ContainsFunc(roster, func(e Entry) bool { return nameKey(e.Name) == name }) {
			names = append(names, name)
		}
	}
	return names
}
