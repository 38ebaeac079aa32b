package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const undisturbed = "ana,4,4,complete eva,4,4,complete rui,1,4,complete"

// workshop is a classroom whose submissions depend on a folder of the machine's, which a test can break.
type workshop struct {
	classroom
	machine folder
	mark    string
}

func newWorkshop(t *testing.T) workshop {
	t.Parallel()
	machine := newFolder(t, map[string]string{"compile": "#!/bin/sh\nhead -c 12000000 /dev/zero >program\n", "licence": "", "start": `exec "$@"`})
	for _, path := range []string{machine.dir, filepath.Dir(machine.dir), filepath.Join(machine.dir, "compile")} {
		_ = os.Chmod(path, 0o755)
	}
	build := "build: [sh, -c, '" + machine.dir + "/compile && test -e " + machine.dir + "/licence']\n"
	started := func(manifest string) string {
		return build + strings.ReplaceAll(manifest, "[boneyard", "[sh, "+machine.dir+"/start, boneyard")
	}
	w := workshop{machine: machine, mark: "MARK=" + machine.dir, classroom: newClassroom(t, map[string]string{
		"class/ana/submission.yaml": started(complete), "class/eva/submission.yaml": started(complete), "class/rui/submission.yaml": started(boneyOnly),
	})}
	w.flags = w.args("--env", w.mark, "--jobs", "1", "--expose", machine.dir)
	return w
}

func (w workshop) isIncomplete(cause string) {
	w.Helper()
	if scores := w.scores(grades); strings.Contains(scores, ",complete") || !strings.Contains(w.read(grades), cause) {
		w.Errorf("got %s", w.read(grades))
	}
}

func (w workshop) recovers() {
	w.Helper()
	w.grade(0)
	w.hasScores(grades, undisturbed)
}

func (w workshop) without(name string) (restore func()) {
	path := filepath.Join(w.machine.dir, name)
	_ = os.Rename(path, path+".gone")
	return func() { _ = os.Rename(path+".gone", path) }
}

// kill ends those of this test's processes that have some text in their command.
func (w workshop) kill(command string) (killed int) {
	for _, environ := range leftovers(w.mark) {
		line, _ := os.ReadFile(filepath.Join(filepath.Dir(environ), "cmdline"))
		pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(environ)))
		if strings.HasPrefix(string(line), command) && syscall.Kill(pid, syscall.SIGKILL) == nil {
			killed++
		}
	}
	return killed
}

// background runs grade, and returns its process and what says whether it has ended.
func (w workshop) background() (*exec.Cmd, func() bool) {
	cmd, done := w.command(w.flags...), make(chan struct{})
	if err := cmd.Start(); err != nil {
		w.Fatal(err)
	}
	go func() {
		defer close(done)
		_ = cmd.Wait()
	}()
	return cmd, func() bool {
		select {
		case <-done:
			return true
		default:
			return false
		}
	}
}

func TestAnUndisturbedRun(t *testing.T) {
	w := newWorkshop(t)
	w.recovers()
	w.grade(0).says("ana: 4 of 4, unchanged")
}

func TestAMissingToolchainIsNoZero(t *testing.T) {
	w := newWorkshop(t)
	restore := w.without("compile")
	w.grade(exitIncomplete)
	w.isIncomplete("compile is missing")
	restore()
	w.recovers()
}

func TestAForgottenExposeIsNoZero(t *testing.T) {
	w := newWorkshop(t)
	w.run(exitIncomplete, w.flags[:len(w.flags)-2]...)
	w.isIncomplete("--expose " + w.machine.dir)
	w.recovers()
}

func TestAFailureThatMostOfAClassSharesIsHeld(t *testing.T) {
	runnertest.Long(t)
	w := newWorkshop(t)
	// With the same files as the others, she would get their results.
	w.write("class/ana/notes.txt", "mine")
	restore := w.without("licence")
	w.grade(exitIncomplete)
	w.isIncomplete("3 of 3 submissions fail alike")
	for _, shard := range []string{"1", "2", "3"} {
		w.grade(0, "--shard", shard+"/3", "--out", "shard"+shard)
	}
	w.run(exitIncomplete, "merge", "shard1", "shard2", "shard3", "--out", "merged")
	w.grade(0, "--release", "--out", "released")
	w.grade(0, "--out", "released")
	w.hasScores("released/grades.csv", "ana,0,4,complete eva,0,4,complete rui,0,4,complete")
	restore()
	w.recovers()

	w.without("licence")
	w.only("class/ana").grade(exitIncomplete, "--regrade").says("earlier result. The same files got further")
}

// withSmallDisk runs a script for which the folder "disk" has room for Boneyard, and for so many megabytes more.
func (w workshop) withSmallDisk(megabytes int64, script string) string {
	w.write("disk/.keep", "")
	info, _ := os.Stat(executables.Boneyard(w.T))
	cmd := exec.Command("bwrap", "--unshare-user", "--uid", "1000", "--dev-bind", "/", "/", "--size", strconv.FormatInt(info.Size()+megabytes<<20, 10),
		"--tmpfs", filepath.Join(w.dir, "disk"), "sh", "-c", script, "sh", executables.Boneyard(w.T))
	cmd.Args, cmd.Dir = append(cmd.Args, w.flags...), w.dir
	output, _ := cmd.CombinedOutput()
	return string(output)
}

func TestAFullDiskIsNoZero(t *testing.T) {
	runnertest.Long(t)
	w := newWorkshop(t)
	contains(t, w.withSmallDisk(10, `TMPDIR=$PWD/disk "$@"; echo "status $?"`), "status 3")
	w.isIncomplete("Make room")
	w.recovers()

	const fullOutput = `"$@" --out disk/out --name Boney; cat /dev/zero >disk/filler; "$@" --out disk/out; echo "status $?"
		rm disk/filler; "$@" --out disk/out && cp disk/out/grades.csv .`
	contains(t, w.withSmallDisk(1, fullOutput), "no space left on device", "status 3")
	w.hasScores("grades.csv", undisturbed)
}

func TestKillsFromOutsideAreNoZero(t *testing.T) {
	runnertest.Long(t)
	w := newWorkshop(t)
	w.machine.write("start", "exec sleep 1000")
	_, ended := w.background()
	waitFor(t, "the end of the grading", func() bool { return w.kill("sleep") == 0 && ended() })
	w.isIncomplete("was killed from outside")
	w.machine.write("start", `exec "$@"`)
	w.recovers()
}

func TestAKilledWorkerIsNoZero(t *testing.T) {
	w := newWorkshop(t)
	w.machine.write("start", "exec sleep 1000")
	_, ended := w.background()
	waitFor(t, "the end of the grading", func() bool { return w.kill(filepath.Join(os.TempDir(), "boneyard-grade-")) == 0 && ended() })
	if scores := w.scores(grades); strings.Contains(scores, ",complete") || scores == "" {
		t.Errorf("got %s", scores)
	}
	w.machine.write("start", `exec "$@"`)
	w.recovers()
}

func TestAKilledRunGoesOnFromItsLastScenario(t *testing.T) {
	w := newWorkshop(t)
	w.machine.write("start", `grep -q bank "$6" && exec sleep 1000; exec "$@"`)
	cmd, ended := w.background()
	const journal = "boneyard-grades/_staff/ana/attempts/unfinished.jsonl"
	waitFor(t, "a first result", func() bool { return strings.HasSuffix(w.read(journal), "}") })
	_ = cmd.Process.Kill()
	waitFor(t, "the end of all processes", func() bool { return ended() && leftovers(w.mark) == nil })
	var first scenarios.Result
	must(0, json.Unmarshal([]byte(w.read(journal)), &first))
	w.machine.write("start", `exec "$@"`)
	w.recovers()
	kept := w.staffReport("boneyard-grades", "ana").Scenarios[0]
	if kept.Seconds != first.Seconds || !reflect.DeepEqual(kept.Run, first.Run) {
		t.Errorf("%s was run again", first.Name)
	}
}

func TestDoctorSaysHowToMendTheMachine(t *testing.T) {
	w := newWorkshop(t)
	tool := filepath.Join(w.machine.dir, "compile")
	w.write("class/ana/submission.yaml", "build: ["+tool+"]\n"+complete)
	flags := w.flags[4 : len(w.flags)-2]
	w.run(exitFail, append([]string{"doctor", "class"}, flags...)...).says("ok    sandbox", "FAIL  "+tool, "such as ana", "--expose "+w.machine.dir)
	w.run(0, append([]string{"doctor", "class", "--expose", w.machine.dir}, flags...)...).says("ok    " + tool)
}

func TestABubblewrapWithoutSizesWorks(t *testing.T) {
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete})
	bwrap, _ := exec.LookPath("bwrap")
	old := newFolder(t, map[string]string{"bwrap": "#!/bin/sh\ncase \" $* \" in *' --size '*|' --help ') exit 1;; esac\nexec " + bwrap + ` "$@"`})
	for _, path := range []string{old.dir, filepath.Dir(old.dir), filepath.Join(old.dir, "bwrap")} {
		_ = os.Chmod(path, 0o755)
	}
	t.Setenv("PATH", old.dir+":"+os.Getenv("PATH"))
	c.grade(0).says("ana: 4 of 4")
}
