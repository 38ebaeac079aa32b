package reports

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func gradedClass() *scenarios.Class {
	graded := func(name string, score, maxScore float64) scenarios.Graded {
		return scenarios.Graded{Folder: name, Report: scenarios.Report{Submission: name, Score: score, MaxScore: maxScore, Scenarios: []scenarios.Result{{Feature: "F"}}}}
	}
	class := &scenarios.Class{
		Submissions: []scenarios.Graded{graded("a", 15, 20), graded("console", 5, 10), graded("held", 7.25, 20), graded("stale", 7.25, 20)},
		Students: []scenarios.Student{
			{Name: "Ana Sá", Moodle: "1", Canvas: "11", MaxGrade: 100, Submissions: []string{"a"}}, {Name: "=Rui", Moodle: "2", Canvas: "12", Submissions: []string{"console"}},
			{Name: "Eva", Submissions: []string{"held"}}, {Name: "Ivo", Submissions: []string{"stale"}}, {Name: "Leo", Submissions: []string{"a", "console"}}, {Name: "Zoe"},
		},
	}
	class.Submissions[2].Incomplete, class.Submissions[2].Held, class.Submissions[3].FailedRegrade = true, "Look.", "The disk is full."
	class.Migrate()
	return class
}

func TestImportsHaveCompleteGradesOnly(t *testing.T) {
	dir := t.TempDir()
	if err := WriteClass(dir, gradedClass()); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		moodleFile: "\ufeffIdentifier,Full name,ID number,Username,Email address,Grade,Maximum Grade,Last modified (grade)\n" +
			"Participant 1,Ana Sá,,,,75,100,\nParticipant 2,'=Rui,,,,10,20,\n",
		canvasFile: "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Boneyard\nPoints Possible,,,,,20\nAna Sá,11,,,,15\n'=Rui,12,,,,10\n",
		studentsFile: "Eva,,,,,held,,,incomplete,\nIvo,,,,,stale,,,incomplete regrade; earlier result,\nLeo,,,,,a | console,,,incomplete; several submissions," +
			"\"The members of the group have handed in several submissions, with different grades.\"\nZoe,,,,,,,,no submission,\n",
		GradesFile: "held,,20,incomplete,0,0,0,0,Look.,\nstale,,20,incomplete regrade; earlier result,0,0,0,0,The disk is full.,7.25\n",
	} {
		if got, _ := os.ReadFile(filepath.Join(dir, name)); !strings.HasSuffix(string(got), want) {
			t.Errorf("%s has\n%s", name, got)
		}
	}
	junit, _ := os.ReadFile(filepath.Join(dir, JUnitFile))
	page, _ := os.ReadFile(filepath.Join(dir, PageFile))
	if strings.Contains(string(junit)+string(page), "7.25") || !strings.Contains(string(junit), `classname="console: F"`) {
		t.Errorf("got %s", junit)
	}
}

func TestAnIncompleteReportIsAScoreInNoFormat(t *testing.T) {
	dir := t.TempDir()
	report := &scenarios.Report{Scenarios: []scenarios.Result{
		{Verdict: scenarios.Pass, Score: 311, MaxScore: 311}, {Verdict: scenarios.Pass, Score: 422, MaxScore: 422}, {Verdict: scenarios.Error, MaxScore: 977},
	}}
	report.Conclude()
	report.Grade = &scenarios.Grade{Points: 733, MaxPoints: 1710}
	if err := Write(dir, report); err != nil {
		t.Fatal(err)
	}
	written, _ := os.ReadDir(dir)
	for _, file := range written {
		text, _ := os.ReadFile(filepath.Join(dir, file.Name()))
		// Gradescope refuses a file without a number there.
		text = regexp.MustCompile(`^\{"score":0,(.*not your grade)`).ReplaceAll(text, []byte("$1"))
		if found := regexp.MustCompile(`\b733\b|"scores?"|\b0(/| of )977\b`).Find(text); found != nil && file.Name() != scenarios.ReportFile && (file.Name() != PageFile || found[0] != '"') {
			t.Errorf("%s has %s", file.Name(), found)
		}
	}
}

func TestGitHubIsGivenTenErrorsAtMost(t *testing.T) {
	report := &scenarios.Report{}
	for _, name := range strings.Fields("a b c d e f g h i j k l") {
		report.Scenarios = append(report.Scenarios, scenarios.Result{Name: name, Verdict: scenarios.Fail})
	}
	var out strings.Builder
	_ = writeAnnotations(&out, report)
	if strings.Count(out.String(), "::error") != 10 || !strings.Contains(out.String(), "3 more scenarios did not pass::j%0Ak%0Al\n") {
		t.Errorf("got %s", &out)
	}
}

func TestADocStringHasItsLine(t *testing.T) {
	steps := cucumberSteps(scenarios.Result{Steps: []scenarios.StepResult{{Line: 4, DocString: "D 1"}}})
	if got := *steps[0].DocString; got != (cucumberDocString{Value: "D 1", Line: 5}) {
		t.Errorf("got %+v", got)
	}
}
