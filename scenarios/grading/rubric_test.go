package grading

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func loadRubric(t *testing.T, text, grades string) (*Rubric, error) {
	dir := t.TempDir()
	for name, content := range map[string]string{"rubric.yaml": text, "grades.csv": grades} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return LoadRubric(filepath.Join(dir, "rubric.yaml"))
}

// ana has 2 of 2 points for @a, 1 of 4 for @b, and nothing that applies for @c.
func ana() *scenarios.Report {
	return &scenarios.Report{Submission: "Ana", Scenarios: []scenarios.Result{
		{Tags: []string{"@a"}, Verdict: scenarios.Pass, Score: 2, MaxScore: 2},
		{Tags: []string{"@b"}, Verdict: scenarios.Pass, Score: 1, MaxScore: 1},
		{Tags: []string{"@b", "@secret"}, Name: "classified", Verdict: scenarios.Fail, MaxScore: 3, Findings: []scenarios.Finding{{Message: "classified"}}},
		{Tags: []string{"@c"}, Verdict: scenarios.NotApplicable},
	}}
}

func TestGrades(t *testing.T) {
	const weighted = "categories: [{name: A, tags: a, weight: 10}, {name: B, tags: b, weight: 30%}, {name: C, tags: c, weight: 60}]\n"
	const earlier = "scale: 20\ncheckpoint: {grades: grades.csv}"
	for _, c := range []struct {
		rubric, grades  string
		score, maxScore float64
	}{
		{"decimals: 2", "", 3, 6},
		{"scale: 0-20", "", 10, 20},
		{weighted + "scale: 20", "", 8.75, 20},
		{weighted + "scale: 20\ndecimals: 1", "", 8.8, 20},
		{"scale: 1\ndecimals: 0", "", 1, 1},
		{"scale: 20\ncheckpoint: {tags: a}", "", 11.5, 20},
		{"scale: 20\ncheckpoint: {tags: b}", "", 10, 20},
		{earlier, "submission,score,max_score,status\nAna,90,100,complete\n", 11.2, 20},
		{earlier, "Checkpoint 2026\n\nSubmission;Grade\r\n ana ;\"17,5\"\r\n;\r\n", 11.13, 20},
		{earlier, "submission,score\nAna,1.75E+01\n", 11.13, 20},
		{earlier, "submission,score\nAna,2\n", 10, 20},
		{earlier, "submission;score\nAna;15%\n", 10, 20},
		{earlier, "submission;score\nAna;87,5 %\n", 11.13, 20},
		{earlier, "submission;score\nAna;17,500\n", 11.13, 20},
		{earlier, "submission,score\nAna,7/8\n", 11.13, 20},
		{earlier, ",submission,score,max_score\n0,Ana,90.0,100.0\n1,Rui,NaN,100.0\n", 11.2, 20},
		{earlier, "submission,score\nBruno,20\n", 10, 20},
	} {
		rubric, err := loadRubric(t, c.rubric, c.grades)
		if err != nil {
			t.Fatal(err)
		}
		report := ana()
		rubric.Apply(report)
		if rubric.Apply(report); report.Score != c.score || report.MaxScore != c.maxScore || rubric.Check(report.Scenarios) != nil {
			t.Errorf("%q with %q gave %v of %v", c.rubric, c.grades, report.Score, report.MaxScore)
		}
	}
}

func TestAWrongRubricIsRefused(t *testing.T) {
	const earlier = "scale: 20\ncheckpoint: {grades: grades.csv}"
	for _, c := range [][3]string{
		{"scael: 20", "", `:1: unknown key "scael"`},
		{"scale: 0", "", ":1: 0 makes no sense"},
		{"hidden: secrett", "", ":1: no scenario matches"},
		{"categories: [{name: A, tags: a}]", "", `"classified" (:0) is in no category`},
		{"categories: [{name: A, tags: '~z'}, {name: B, tags: b}]", "", `no scenario is in "B"`},
		{"categories: [{name: A, tags: a, weight: 1}, {name: B, tags: b}]", "", "only some categories have a weight"},
		{"checkpoint: {weight: 0.15, tags: a}", "", "is a percentage"},
		{earlier, "name,mark\n", "grades.csv:1: the columns"},
		{earlier, "submission,score\nAna,21\n", "grades.csv:2: the score 21 is above"},
		{earlier, "submission,score\nAna,17,5\n", "grades.csv:2: the row has more cells"},
		{earlier, "submission,score\nAna,1\nANA,2\n", "grades.csv:3: the name"},
		{earlier, "submission,score\nAna,101%\n", "grades.csv:2: the score 101 is above"},
		{earlier, "submission,score,status\nAna,,incomplete\n", "grades.csv:2: this grade is incomplete"},
		{earlier, "submission,score,status\nAna,1,incomplete\n", "grades.csv:2: this grade is incomplete"},
	} {
		rubric, err := loadRubric(t, c[0], c[1])
		if err == nil {
			err = rubric.Check(ana().Scenarios)
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q with %q gave %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestHiddenScenariosRunLastAndKeepTheirPoints(t *testing.T) {
	rubric, _ := loadRubric(t, "hidden: '@secret'", "")
	report := ana()
	rubric.Apply(report)
	public := report.ForStudent()
	if rounds := rubric.Rounds(report.Scenarios); len(rounds[1]) != 1 || rounds[1][0] != 2 {
		t.Errorf("the rounds are %v", rounds)
	}
	if last := public.Scenarios[3]; public.Score != 3 || last.Name != "Hidden scenarios" || last.MaxScore != 3 || last.Tags != nil {
		t.Errorf("got %+v", public)
	}
}

func TestShards(t *testing.T) {
	slurm := map[string]string{"SLURM_ARRAY_TASK_ID": "2", "SLURM_ARRAY_TASK_MIN": "0", "SLURM_ARRAY_TASK_COUNT": "4"}
	kubernetes := map[string]string{"JOB_COMPLETION_INDEX": "0"}
	for _, c := range []struct {
		text         string
		env          map[string]string
		index, count int
	}{
		{"", slurm, 1, 1}, {"2/3", slurm, 2, 3}, {"auto", slurm, 3, 4}, {"auto/5", slurm, 2, 5}, {"auto/3", kubernetes, 1, 3},
		{text: "0/3"}, {text: "4/3"}, {text: "3"}, {text: "auto/3"}, {text: "auto", env: kubernetes},
	} {
		shard, err := ParseShard(c.text, func(name string) string { return c.env[name] })
		if (err != nil) != (c.count == 0) || err == nil && shard != (scenarios.Shard{Index: c.index, Count: c.count}) {
			t.Errorf("%q gave %+v, %v", c.text, shard, err)
		}
	}
}
