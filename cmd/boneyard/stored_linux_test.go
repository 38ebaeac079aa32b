package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const grades = "boneyard-grades/grades.csv"

// scores gives each row's name, score, maximum and status.
func (f folder) scores(name string) string {
	var rows []string
	for line := range strings.Lines(f.read(name)) {
		rows = append(rows, strings.Join(strings.Split(line, ",")[:4], ","))
	}
	return strings.Join(rows[min(1, len(rows)):], " ")
}

func (f folder) hasScores(name, want string) {
	f.Helper()
	if got := f.scores(name); got != want {
		f.Errorf("%s has %q, want %q\n%s", name, got, want, f.read(name))
	}
}

// only grades some paths instead of the class.
func (c classroom) only(path string) classroom {
	c.flags = append([]string{"grade", path}, c.flags[2:]...)
	return c
}

const boneyOnly = "run:\n  boney: " + node

func TestAChangedScenarioRegradesOnlyItself(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete})
	c.grade(0)
	before := c.staffReport("boneyard-grades", "ana").Scenarios
	changes := strings.NewReplacer("Feature:", "@beyond-reference\nFeature:", "balance is 5", "balance is 6", "@checkpoint", "@checkpoint @points:5")
	c.write("exam.feature", changes.Replace(exam))
	c.grade(0).says("ana: 6 of 8")
	after := c.staffReport("boneyard-grades", "ana").Scenarios
	for i, again := range []bool{false, true, false} {
		if (after[i].Seconds != before[i].Seconds) != again || after[i].Line != before[i].Line+1 {
			t.Errorf("%s: ran again %t, and is at line %d", after[i].Name, !again, after[i].Line)
		}
	}
	c.run(0, "report", "boneyard-grades/_staff/ana/attempts/1.json", "--out", "first")
	contains(t, c.read("first/summary.md"), "Score: 4 of 4")
}

func TestAPartOfTheClassOrOfTheSuiteReplacesNothing(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana-silva/submission.yaml": complete, "late/ana silva/submission.yaml": boneyOnly})
	c.grade(0)
	c.only("late").grade(exitIncomplete, "--name", "Boney").says("ana silva: no score", "was not selected")
	c.only("late").grade(0)
	c.grade(0, "--name", "Boney", "--regrade").complains("also count 2 scenarios")
	c.hasScores(grades, "ana silva,1,4,complete ana-silva,4,4,complete")
	contains(t, c.read("boneyard-grades/ana-silva/summary.md"), "4 of 4")
	contains(t, c.read("boneyard-grades/ana-silva-2/summary.md"), "1 of 4")
	if info, err := os.Stat(filepath.Join(c.dir, "boneyard-grades/_staff")); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("_staff is %v, %v", info, err)
	}
}

func TestNewFilesNeverPassForTheOldGrade(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete})
	c.grade(0)
	c.write("class/ana/submission.yaml", boneyOnly)
	c.grade(exitIncomplete, "--time-limit", "1ns").complains("they do worse")
	c.hasScores(grades, "ana,,4,incomplete regrade; earlier result")
	c.run(0, "report", "boneyard-grades")
	if !strings.Contains(c.read("boneyard-grades/ana/results.json"), "is not your grade") || c.staffReport("boneyard-grades", "ana").Score != 4 {
		t.Error("the earlier grade is handed out, or lost")
	}
}

func TestADamagedReportStopsNobody(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "class/eva/submission.yaml": complete, "class/rui/submission.yaml": complete})
	c.grade(0)
	for _, name := range []string{"report.json", "_staff/ana/report.json", "_staff/rui/report.json", "_staff/rui/attempts/1.json"} {
		c.write("boneyard-grades/"+name, `{"format":1,"scen`)
	}
	c.only("class/eva").grade(exitIncomplete).complains(`the report of "ana" is damaged`)
	c.hasScores(grades, "ana,4,4,complete eva,4,4,complete rui,,4,incomplete")
	c.grade(0).says("ana: 4 of 4, unchanged", "rui: 4 of 4\n")
}

func TestWhatARubricHidStaysHiddenWithoutIt(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "rubric.yaml": "hidden: '@secret'"})
	c.write("exam.feature", strings.Replace(exam, "@hidden", "@secret", 1))
	c.write("early/eva/submission.yaml", complete)
	c.only("early").grade(0)
	c.grade(0, "--rubric", "rubric.yaml")
	c.write("exam.feature", strings.NewReplacer("@hidden", "@secret", "Topsecret", "Renamed topsecret").Replace(exam))
	c.write("class/rui/submission.yaml", complete)
	c.grade(exitIncomplete).says("eva: from 4 of 4 to incomplete")
	c.only("early").grade(0)
	for _, name := range []string{"ana", "eva", "rui"} {
		if report := c.read("boneyard-grades/" + name + "/report.json"); strings.Contains(report, "topsecret") || !strings.Contains(report, "Hidden scenarios") {
			t.Errorf("%s can see the hidden scenario", name)
		}
	}
}

func TestAnOverrideSurvivesRegradingAndMerging(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": boneyOnly, "class/rui.zip": "cut short"})
	c.grade(exitIncomplete)
	c.run(exitBadInput, "override", "ana", "3").complains("needs a reason")
	c.run(exitBadInput, "override", "ana", "5", "--reason", "x").complains("above the maximum")
	c.run(exitBadInput, "override", "anna", "3", "--reason", "x").complains("the nearest is ana")
	c.run(0, "override", "Ana", "2,5", "--reason", "a private matter").says("ana: 2.5 of 4")
	c.run(0, "override", "rui", "25%", "--reason", "by hand")
	c.write("class/ana/submission.yaml", complete)
	c.grade(0, "--regrade")
	c.run(0, "merge", "boneyard-grades", "--out", "merged")
	c.run(0, "report", "merged")
	for _, out := range []string{"boneyard-grades", "merged"} {
		c.hasScores(out+"/grades.csv", "ana,2.5,4,complete rui,1,4,complete")
		contains(t, c.read(out+"/grades.csv"), "in place of 4 of 4, before the files last changed: a private matter")
		contains(t, c.read(out+"/ana/results.json"), `{"score":2.5,`)
		if strings.Contains(c.read(out+"/ana/report.json")+c.read(out+"/ana/index.html"), "private") {
			t.Error("the student can see the reason")
		}
	}
	c.run(0, "override", "ana", "--remove", "--reason", "mended").says("ana: 4 of 4")
	contains(t, c.read("boneyard-grades/_staff/ana/overrides.json"), "a private matter", "mended")
}

func TestAGradingFolderOfFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{})
	c.folder, c.flags = released(t), c.args("--out", "grades")
	stored := c.read("grades/_staff/rui/report.json")
	c.write("late/eva/submission.yaml", complete)
	c.only("late").grade(exitBadInput).complains("pass it as --rubric once more")
	c.only("late").grade(0, "--rubric", "rubric.yaml")
	c.hasScores("grades/grades.csv", "ana,20,20,complete eva,20,20,complete rui,10,20,complete")
	if strings.Contains(c.read("grades/eva/report.json"), "Topsecret") {
		t.Error("what the sample's rubric hid is shown")
	}
	c.grade(0, "--name", "Boney")
	c.run(0, "override", "eva", "1", "--reason", "x", "--out", "grades")
	c.hasScores("grades/grades.csv", "ana,20,20,complete eva,1,20,complete rui,10,20,complete")
	if c.read("grades/_staff/rui/attempts/1.json") != stored {
		t.Error("the stored report was not kept")
	}
}

func TestOverridesAndWhatWasHiddenInAReleasedFolderStay(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{})
	c.folder = releasedBy(t, "a482bf9")
	for _, name := range []string{"exam.feature", "rubric.yaml", "class/ana/submission.yaml", "class/rui/submission.yaml"} {
		c.write(name, released(t).read(name))
	}
	c.run(0, "report", "grades")
	c.hasScores("grades/grades.csv", "ana,20,20,complete rui,15,20,complete")
	c.grade(exitBadInput, "--out", "grades").complains("scored by a rubric")
	c.grade(0, "--out", "grades", "--rubric", "rubric.yaml")
	c.hasScores("grades/grades.csv", "ana,20,20,complete rui,15,20,complete")
	contains(t, c.read("grades/grades.csv"), "in place of 10 of 20: Oral exam")
	if strings.Contains(c.read("grades/ana/report.json"), "Topsecret") {
		t.Error("what the sample's rubric hid is shown")
	}
}

func TestAReleasedConsoleClassGoesOnAsOne(t *testing.T) {
	f := releasedBy(t, "a482bf9")
	f.run(0, "grade", "consoles", "--list", "--out", "console-grades").says("manifest: ", "build: none")
	f.run(0, "grade", "consoles", "--list", "--out", "grades").says("incomplete: ", "--console")
}

func TestATableOfOverridesCountsWholeOrNotAtAll(t *testing.T) {
	t.Parallel()
	const table = "student,group,score,change,waive,reason\n,g,,,Bank,Unclear\nRui,,,-0.5,,Absent\nEva,,2,,,Exam\n"
	c := newClassroom(t, map[string]string{
		"class/g/submission.yaml": boneyOnly, "roster.csv": "group,name\ng,Ana\ng,Rui\nh,Eva\n", "good.csv": table, "bad.csv": table + "Ivo,,1,,,Who\n",
	})
	c.grade(0, "--roster", "roster.csv")
	c.write("gap.csv", table+"Ana,,#N/A,,,Oral\n")
	c.run(exitBadInput, "override", "--from", "gap.csv").complains("gap.csv:5", "no score")
	c.run(exitBadInput, "override", "--from", "bad.csv").complains("bad.csv:5", `"Ivo"`)
	c.grade(0)
	contains(t, c.read("boneyard-grades/students.csv"), "Ana,,,,g,g,1,4,", "Rui,,,,g,g,1,4,", "Eva,,,,h,,,,no submission")
	for range 2 {
		c.run(0, "override", "--from", "good.csv")
		contains(t, c.read("boneyard-grades/students.csv"), "Ana,,,,g,g,3,4,", "Rui,,,,g,g,2.5,4,", "Eva,,,,h,,2,4,complete")
	}
	contains(t, c.read("boneyard-grades/verdicts.csv"), "Rui", "Topsecret")
	if strings.Contains(c.read("boneyard-grades/g/index.html"), "Changed by staff") {
		t.Error("the group's page shows one member's own grade")
	}
}
