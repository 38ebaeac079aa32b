package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const exam = `Feature: Exam
  Background:
    Given 1 Boney server
  @checkpoint
  Scenario: Boney
    When in slot 1 client 7 proposes 4 for slot 1
    Then no rule is broken
  @final @points:2
  Scenario: Bank
    Given 1 bank server
    When in slot 1 client 7 deposits 5
    Then the final balance is 5
  @final @hidden
  Scenario: Topsecret
    Given 1 bank server
    When in slot 1 client 7 deposits 987654.25 into topsecret
    Then no rule is broken
`

const (
	node     = "[boneyard, node, --controlled, '{id}', '{config}']"
	complete = "run:\n  boney: " + node + "\n  bank: " + node + "\n"
	byScript = "run:\n  boney: [sh, s.sh]\n  bank: [sh, s.sh]\n"
)

func zipOf(files map[string]string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for name, content := range files {
		entry, _ := w.Create(name)
		_, _ = entry.Write([]byte(content))
	}
	_ = w.Close()
	return b.String()
}

// classroom is a folder with the exam, in whose sandbox boneyard and badbank are on PATH.
type classroom struct {
	folder
	flags []string
}

func newClassroom(t *testing.T, files map[string]string) classroom {
	needSandbox(t)
	tools := filepath.Dir(executables.Boneyard(t))
	executables.Build(t, "./internal/badbank")
	if err := os.Chmod(tools, 0o755); err != nil {
		t.Fatal(err)
	}
	files["exam.feature"] = exam
	return classroom{newFolder(t, files), []string{
		"grade", "class", "--features", "exam.feature", "--expose", tools, "--env", "PATH=" + tools + ":/usr/bin:/bin", "--env", "GORACE=atexit_sleep_ms=0",
	}}
}

func (c classroom) args(more ...string) []string {
	return append(c.flags[:len(c.flags):len(c.flags)], more...)
}

func (c classroom) grade(status int, more ...string) outcome {
	c.Helper()
	return c.run(status, c.args(more...)...)
}

func (c classroom) staffReport(out, name string) (report scenarios.Report) {
	c.Helper()
	if err := json.Unmarshal([]byte(c.read(filepath.Join(out, "_staff", name, "report.json"))), &report); err != nil {
		c.Fatal(name, err)
	}
	return report
}

// leftovers lists the processes whose environment has a mark.
func leftovers(mark string) (pids []string) {
	environments, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, path := range environments {
		if env, _ := os.ReadFile(path); bytes.Contains(env, []byte(mark)) {
			pids = append(pids, path)
		}
	}
	return pids
}

func TestAMixedClassGetsTheSameGradesAtOnceResumedAndInShards(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	scripts := map[string]string{
		"exits": "echo bye; exit 3", "floods": "yes", "forks": "for i in $(seq 100); do setsid sleep 1000 & done; wait",
		"hangs": "trap '' TERM; sleep 1000", "hogs": "head -c 2000000000 /dev/zero | tail",
	}
	files := map[string]string{
		"default.yaml": complete, "class/notes.txt": "",
		"class/=good/submission.yaml":      complete,
		"class/wrapped.zip":                zipOf(map[string]string{"project/submission.yaml": complete, "__MACOSX/project/submission.yaml": "x"}),
		"class/plain/project/Main.java":    "",
		"class/boney only/submission.yaml": "run:\n  boney: " + node,
		"class/nonsense/submission.yaml":   "run:\n  boney: " + node + "\n  bank: [badbank, throws, '{port}']",
		"class/no-build/submission.yaml":   "build: [sh, -c, 'echo syntax error; exit 1']\n" + complete,
		"class/typo/submission.yaml":       "rnu: x",
		"class/escapes.zip":                zipOf(map[string]string{"../../x": ""}),
	}
	for name, script := range scripts {
		files["class/"+name+"/s.sh"], files["class/"+name+"/submission.yaml"] = script, byScript
	}
	c := newClassroom(t, files)
	mark := "MARK=" + filepath.Base(filepath.Dir(c.dir))
	c.flags = append(c.flags, "--manifest", "default.yaml", "--patience", "4s", "--memory", "500", "--processes", "50", "--env", mark, "--jobs", "4")

	c.grade(0, "--out", "whole").complains("notes.txt: warning")
	for name, want := range map[string]string{
		"good": "4", "wrapped": "4", "plain": "4", "boney-only": "1 no command for the role bank", "nonsense": "1 No bank server got an answer",
		"no-build": "0 syntax error", "typo": `0 unknown key "rnu"`, "escapes": "0 leads out of the folder", "exits": "0 exit status 3",
		"floods": "0 printed more than", "forks": "0 more than 50 processes", "hangs": "0 did not listen", "hogs": "0 more than 500 MB",
	} {
		report := c.staffReport("whole", name)
		score, cause, _ := strings.Cut(want, " ")
		if got := fmt.Sprint(report.Scenarios[1].Findings); fmt.Sprint(report.Score) != score || report.Incomplete || !strings.Contains(got, cause) {
			t.Errorf("%s got %v points, with %s", name, report.Score, got)
		}
	}
	grades := c.read("whole/grades.csv")
	contains(t, grades, "'=good,4,4,complete,3,0,0,0\n", "boney only,1,4,complete,1,2,0,0\n")
	_ = fs.WalkDir(os.DirFS(c.dir), "whole/good", func(path string, _ fs.DirEntry, _ error) error {
		if text := strings.ToLower(c.read(path)); strings.Contains(text, "topsecret") || strings.Contains(text, "987654.25") {
			t.Errorf("%s tells of the hidden scenario", path)
		}
		return nil
	})

	killed := c.command(c.args("--out", "resumed")...)
	if err := killed.Start(); err != nil {
		t.Fatal(err)
	}
	waitFor(t, "a first grade", func() bool { return c.read("resumed/good/report.json") != "" && leftovers(mark) != nil })
	_, _ = killed.Process.Kill(), killed.Wait()
	waitFor(t, "the end of all processes", func() bool { return leftovers(mark) == nil })
	c.run(exitBadInput, "merge", "resumed").complains("holds no finished grading")
	c.grade(0, "--out", "resumed").says("=good: 4 of 4, unchanged")

	for _, shard := range []string{"1", "2", "3"} {
		c.grade(0, "--shard", shard+"/3", "--out", "shard"+shard)
	}
	c.run(exitBadInput, "merge", "shard1", "shard3").complains("missing: 2")
	c.run(exitBadInput, "merge", "shard1", "shard2", "shard2").complains("both shard 2")
	c.run(exitBadInput, "merge", "shard1", "whole").complains("differ in the number of shards")
	c.run(0, "merge", "shard3", "shard1", "shard2", "--out", "merged")
	for _, out := range []string{"resumed", "merged"} {
		if got := c.read(out + "/grades.csv"); got != grades {
			t.Errorf("%s has\n%s\nand not\n%s", out, got, grades)
		}
	}
	if left := leftovers(mark); left != nil {
		t.Errorf("left behind: %q", left)
	}
}

func TestOnlyChangedWorkIsGradedAgainAndAFailedRegradeReplacesNothing(t *testing.T) {
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "class/rui/submission.yaml": complete, "rubric.yaml": "scale: 20"})
	c.grade(0)
	c.write("class/rui/submission.yaml", "run:\n  boney: "+node)
	c.grade(0, "--rubric", "rubric.yaml").says("ana: 20 of 20, unchanged", "rui: 5 of 20. The submission has no command")
	c.grade(exitIncomplete, "--time-limit", "1ns").says("ana: 20 of 20, incomplete regrade; earlier result. The time for this submission ran out")
	contains(t, c.read("boneyard-grades/ana/results.json"), `{"score":20,`)
	c.grade(exitIncomplete, "--time-limit", "1ns", "--out", "fresh")
	contains(t, c.read("fresh/grades.csv"), "ana,,4,incomplete,0,0,3,0,The time")

	c.grade(0, "--shard", "1/2", "--out", "a")
	c.grade(0, "--shard", "2/2", "--out", "b", "--tags", "@checkpoint")
	c.run(exitBadInput, "merge", "a", "b").complains("differ in the features")
}

func TestTheSandboxShowsNothingButTheSubmission(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	t.Setenv("STAFF_TOKEN", "hunter2")
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": "build: [bash, look.sh]\n" + complete, "class/rui/notes": "rui's idea"})
	c.write("tools/public", "anyone may read this")
	// An earlier grading folder lies among the tools by mistake.
	c.write("tools/last-year/_staff/rui/report.json", "rui's grade")
	_, _ = os.Chmod(c.dir, 0o755), os.Chmod(filepath.Dir(c.dir), 0o755)
	c.write("class/ana/look.sh", fmt.Sprintf(`exec 2>/dev/null
cat %[1]s/tools/public %[1]s/tools/*/*/*/* %[1]s/exam.feature %[1]s/class/rui/notes; ls %[1]s/boneyard-grades/_staff ../.. ..| xargs
echo "token: $STAFF_TOKEN."
echo >/dev/tcp/%[2]s && echo connected
touch %[1]s/tools/mine && echo wrote outside
touch mine && echo wrote inside
grep -l 'grade-worke[r]' /proc/[0-9]*/cmdline | wc -l | sed 's/^/workers: /'
exit 1`, c.dir, strings.Replace(listener.Addr().String(), ":", "/", 1)))
	c.grade(exitBadInput, "--expose", c.dir).complains("would show student code")
	c.grade(0, "--expose", "tools")
	seen := fmt.Sprint(c.staffReport("boneyard-grades", "ana").Scenarios[0].Findings)
	contains(t, seen, "anyone may read this", "token: .", "wrote inside", "workers: 0")
	for _, secret := range []string{"Topsecret", "rui", "connected", "wrote outside", "job.json", "boneyard cell"} {
		if strings.Contains(seen, secret) {
			t.Errorf("the build saw %q:\n%s", secret, seen)
		}
	}
}

func TestWithoutASandboxGradeAsksFirst(t *testing.T) {
	f := newFolder(t, map[string]string{"exam.feature": exam, "ana/submission.yaml": strings.ReplaceAll(complete, "boneyard", executables.Boneyard(t))})
	t.Setenv("PATH", t.TempDir())
	f.run(exitBadInput, "grade", "ana", "--features", "exam.feature").complains("no sandbox is available", "--no-sandbox")
	f.run(0, "grade", "ana", "--features", "exam.feature", "--no-sandbox", "--gradescope", "results.json").says("ana: 4 of 4")
	contains(t, f.read("results.json"), `{"score":4,`, "Hidden scenarios")
}

func TestTheCommandsThatWorkInParallelHaveNoRace(t *testing.T) {
	runnertest.Long(t)
	manifest := strings.ReplaceAll(complete, "boneyard", executables.Boneyard(t))
	f := newFolder(t, map[string]string{"exam.feature": exam, "class/a/submission.yaml": manifest, "class/b/submission.yaml": manifest})
	for _, args := range []string{"grade class --features exam.feature --no-sandbox --jobs 2", "explore --simulate --runs 20 --seed 1"} {
		if output, err := f.shell(raced.Boneyard(t) + " " + args); err != nil {
			t.Errorf("%s: %v\n%s", args, err, output)
		}
	}
	contains(t, f.read("boneyard-grades/grades.csv"), "a,4,4,complete", "b,4,4,complete")
}
