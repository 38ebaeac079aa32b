package grading

import (
	"cmp"
	"io"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Sheet gives an empty table for the parts that people mark. It has a row for each submission that is a group's, and one for each student.
func (s Store) Sheet() ([][]string, error) {
	class, err := s.loadClass()
	if err != nil {
		return nil, err
	}
	rubric, err := s.rememberedRubric()
	if err != nil || rubric == nil || rubric.policy.Parts == nil {
		return nil, cmp.Or(err, textfile.Hintf("add marked: to the rubric, and grade with it", "the rubric of %s has no part that people mark", s.Dir))
	}
	rows := [][]string{{"group", "student", "id"}}
	for _, part := range rubric.policy.Parts {
		rows[0] = append(rows[0], partTitle(part))
	}
	add := func(cells ...string) { rows = append(rows, append(cells, make([]string, len(rows[0])-len(cells))...)) }
	owners := map[string][]scenarios.Student{}
	for _, student := range class.Students {
		for _, name := range student.Submissions[:min(1, len(student.Submissions))] {
			owners[name] = append(owners[name], student)
		}
	}
	for _, g := range class.Submissions {
		if len(owners[g.Submission]) != 1 {
			add(g.Submission)
		}
		for _, student := range owners[g.Submission] {
			add(g.Submission, student.Name, student.Handle())
		}
	}
	return rows, nil
}

// WriteWorkbook writes a table as .xlsx.
func WriteWorkbook(w io.Writer, rows [][]string) error {
	return table.WriteWorkbook(w, rows)
}
