package grading

import (
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	scoreColumns = []string{"score", "grade"}
	fraction     = lazy.MustCompile(`^(.+?)\s*(?:/|\bof\b|\bout of\b)\s*(.+)$`)
)

func parseNumber(text string) (float64, error) {
	value, ok := number.Float(text)
	if !ok || value < 0 || value >= 1e10 {
		return 0, textfile.Hintf("write digits, with a decimal point if need be and no mark between thousands", "%q is not a number from 0 up", text)
	}
	return value, nil
}

func cutPercent(text string) (string, bool) {
	bare := strings.TrimRight(strings.TrimSpace(text), "%％")
	return bare, bare != strings.TrimSpace(text)
}

// parseShare reads a score as a part of its maximum. "75%" and "15/20" bring their own.
func parseShare(text string, maxScore float64) (float64, error) {
	var err error
	bare, isPercent := cutPercent(text)
	switch match := fraction.FindStringSubmatch(text); {
	case isPercent:
		maxScore = 100
	case match != nil:
		bare = match[1]
		maxScore, err = positive(match[2])
	}
	if err != nil {
		return 0, err
	}
	score, err := parseNumber(bare)
	if err == nil && score > maxScore {
		err = textfile.Hintf("check max_score, or the rubric's scale", "the score %v is above the maximum, %v", score, maxScore)
	}
	return share(score, maxScore), err
}

// readEarlierGrades gives grades from 0 to 1 by name. Without a max_score column they are out of scale.
func readEarlierGrades(file table.File, scale float64) (map[string]float64, error) {
	fits := func(h table.Header) bool {
		return h.Has("submission") && h.Has(scoreColumns...) && (h.Has("max score") || scale > 0)
	}
	noHeader := textfile.Hintf("use a grades.csv, or a table with a scale in the rubric", "the columns submission, score and max_score are not all there")
	grades := map[string]float64{}
	return grades, file.Read(fits, noHeader, func(row table.Row) error { return addEarlierGrade(grades, row, scale) })
}

func addEarlierGrade(grades map[string]float64, row table.Row, maxScore float64) (err error) {
	name, score := table.Key(row.Cell("submission")), row.Number(scoreColumns...)
	_, repeated := grades[name]
	switch {
	case strings.HasPrefix(strings.ToLower(row.Cell("status")), "incomplete"):
		return textfile.Hintf("grade it again, or settle its score and clear the status", "this grade is incomplete")
	case score == "":
		return nil
	case name == "" || repeated:
		return textfile.Hintf("give each submission one row", "the name %q is empty or repeated", row.Cell("submission"))
	case row.Has("max score"):
		maxScore, err = positive(row.Cell("max score"))
	}
	if err == nil {
		grades[name], err = parseShare(score, maxScore)
	}
	return err
}

// otherNames lists those under which a submission may have had its checkpoint.
func otherNames(p scenarios.Provenance) []string {
	names := slices.Clone(p.Aliases)
	for _, s := range p.Owners {
		names = append(names, s.Email, s.Group)
	}
	for _, s := range p.Senders {
		names = append(names, s.Email, s.ID, s.Login, s.Group)
		// A lone sender's name is the submission's, unless a namesake has it too.
		if len(p.Senders) > 1 {
			names = append(names, s.Name)
		}
	}
	return names
}

// earlierGrade goes by the submission's name, or else takes the best under its other names.
func (r *Rubric) earlierGrade(report *scenarios.Report) (grade float64, taken bool) {
	grade, taken = r.earlier[table.Key(report.Submission)]
	if taken {
		return grade, true
	}
	for _, name := range otherNames(report.Provenance) {
		other, has := r.earlier[table.Key(name)]
		grade, taken = max(grade, other), taken || has
	}
	return grade, taken
}

// strangers lists the names with a checkpoint grade that no submission has, since one that was renamed would lose its checkpoint.
func (r *Rubric) strangers(rows []row) []string {
	if r == nil {
		return nil
	}
	strangers := maps.Clone(r.earlier)
	for _, line := range rows {
		for _, name := range append(otherNames(line.Provenance), line.Submission) {
			delete(strangers, table.Key(name))
		}
	}
	return slices.Sorted(maps.Keys(strangers))
}
