package grading

import (
	"path"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// RubricName is the usual name of a rubric's file.
const RubricName = "rubric.yaml"

// Export gives the rubric and its checkpoint's grades for a folder of their own, which has the assignment and the features at
// the given paths. The marks stay behind.
func (r *Rubric) Export(assignment string, features []string) (map[string]string, error) {
	var f rubricFile
	err := yamlfile.Decode(r.file, &f).Err()
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	values := map[string]any{"assignment": assignment, "features": features, "marked.sheet": "marks.csv"}
	grades := f.Checkpoint.Value.Grades
	if grades != "" {
		name := "checkpoint" + path.Ext(strings.ReplaceAll(grades, `\`, "/"))
		values["checkpoint.grades"] = name
		files[name] = string(r.source.Tables[grades])
	}
	text, err := yamlfile.Rewrite(r.file, &rubricFile{}, values)
	files[RubricName] = text
	return files, err
}

// ExportForStudents gives a rubric that only says what to run. It has no weight of a hidden scenario, no seed and no name.
// The rubric may be nil.
func (r *Rubric) ExportForStudents(assignment string, features []string) (map[string]string, error) {
	values := map[string]any{"features": features}
	search := r.Search()
	if search != nil {
		budget := map[string]any{"weight": search.Points}
		if search.Runs > 0 {
			budget["runs"] = search.Runs
		}
		values["search"] = budget
	}
	values["assignment"] = assignment
	text, err := yamlfile.Rewrite(&textfile.File{Name: RubricName, Text: "assignment: none"}, &rubricFile{}, values)
	return map[string]string{RubricName: text}, err
}
