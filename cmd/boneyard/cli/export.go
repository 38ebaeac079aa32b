package cli

import (
	"errors"
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

// featuresFolder is where a copy of a course has them.
const featuresFolder = "features"

// exportForStudents gives a copy of the course with nothing hidden in it, by paths below one folder.
func (f *suiteFlags) exportForStudents(a *assignment.Assignment) (map[string]string, error) {
	suite, err := f.loadSound(a)
	if err != nil {
		return nil, err
	}
	suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool {
		result := scenarios.Result{Tags: c.Tags}
		f.rubric.Label(&result)
		return result.Hidden
	})
	if len(suite.Cases) == 0 {
		return nil, textfile.Hintf("add built-in to the rubric's features, or leave one scenario without @hidden", "every scenario is hidden, so students would have none to run")
	}
	return exportCourse(a, suite, []string{featuresFolder}, f.rubric.ExportForStudents)
}

// exportForGrading is the same for a copy that gives the course's own grades.
func (f *suiteFlags) exportForGrading(a *assignment.Assignment) (map[string]string, error) {
	if f.rubric == nil {
		return nil, textfile.Hintf("name it with --rubric", "an autograder needs the course's rubric")
	}
	suite, err := f.loadSound(a)
	if err != nil {
		return nil, err
	}
	var sources []string
	if slices.Contains(f.sources(nil), grading.BuiltIn) {
		sources = append(sources, grading.BuiltIn)
	}
	suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool { return c.BuiltIn })
	if len(suite.Cases) > 0 {
		sources = append(sources, featuresFolder)
	}
	return exportCourse(a, suite, sources, f.rubric.Export)
}

// loadSound gives the written scenarios, none of which may have a mistake.
func (f *suiteFlags) loadSound(a *assignment.Assignment) (*steps.Suite, error) {
	suite, err := f.loadWhole(nil, a)
	if err != nil {
		return nil, err
	}
	err = errors.Join(suite.SelectLines(f.sources(nil)), suite.Problems().Err())
	suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool { return c.Scenario != nil && c.Scenario.Search != nil })
	return suite, err
}

func exportCourse(a *assignment.Assignment, suite *steps.Suite, sources []string, rubric func(string, []string) (map[string]string, error)) (map[string]string, error) {
	declared, err := catalog.Export(a)
	if err != nil {
		return nil, err
	}
	name := a.Name
	if declared != nil {
		name = catalog.FileName
	}
	files, err := rubric(name, sources)
	if err != nil {
		return nil, err
	}
	maps.Copy(files, declared)
	features, err := suite.Export()
	for path, text := range features {
		files[featuresFolder+"/"+path] = text
	}
	return files, err
}
