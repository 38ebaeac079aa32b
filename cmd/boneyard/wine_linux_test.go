package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

// randomLibrary describes what Go's runtime needs, and Wine 8 lacks. It forwards to a function that does the same.
const randomLibrary = "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"

// windows is a folder in which Boneyard's Windows binary runs under Wine.
type windows struct {
	folder
	env []string
}

func newWindows(t *testing.T, files map[string]string) windows {
	const linker = "x86_64-w64-mingw32-ld"
	for _, program := range []string{"wine", "wineserver", linker} {
		_, missing := exec.LookPath(program)
		runnertest.Need(t, missing == nil, program)
	}
	w := windows{folder: newFolder(t, files)}
	// Wine would offer to download the first two libraries.
	w.env = append(os.Environ(), "WINEPREFIX="+filepath.Join(w.dir, "wine"), "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=", "DISPLAY=")
	t.Cleanup(func() { _, _ = w.command("wineserver", "--kill").Run(), w.command("wineserver", "--wait").Run() })
	w.write("random.def", randomLibrary)
	build := w.command("go", "build", "-C", runnertest.Root(t), "-race=false", "-o", w.dir, "./cmd/boneyard", "./cmd/boneyard/internal/hub")
	build.Env = append(build.Env, "GOOS=windows", "GOARCH=amd64")
	link := w.command(linker, "--shared", "--entry=0", "-o", "wine/drive_c/windows/system32/bcryptprimitives.dll", "random.def")
	for _, cmd := range []*exec.Cmd{build, w.command("wine", "wineboot", "--init"), link} {
		w.finish(cmd, 0)
	}
	return w
}

func (w windows) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = w.dir, w.env
	return cmd
}

// start gives a command a file for its output, since Wine's own services would keep a pipe open.
func (w windows) start(cmd *exec.Cmd) {
	w.Helper()
	log, err := os.Create(filepath.Join(w.dir, "log"))
	if err != nil {
		w.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	cmd.Stdout, cmd.Stderr = log, log
	if err = cmd.Start(); err != nil {
		w.Fatal(err)
	}
}

func (w windows) finish(cmd *exec.Cmd, status int) string {
	w.Helper()
	if cmd.Process == nil {
		w.start(cmd)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != status {
		w.Fatalf("%v: %v, want status %d\n%s", cmd.Args, err, status, w.read("log"))
	}
	return w.read("log")
}

func (w windows) boneyard(args ...string) *exec.Cmd {
	return w.command("wine", append([]string{"boneyard.exe"}, args...)...)
}

// servers counts the processes of this Wine that Boneyard has started.
func (w windows) servers() (count int) {
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, dir := range processes {
		line, _ := os.ReadFile(dir + "/cmdline")
		env, _ := os.ReadFile(dir + "/environ")
		isServer := bytes.Contains(line, []byte("--controlled")) || bytes.Contains(line, []byte("hub.exe"))
		if isServer && bytes.Contains(env, []byte("WINEPREFIX="+w.dir)) {
			count++
		}
	}
	return count
}

// The handouts' examples have freezes, kills and a restart.
func TestTheWindowsBinaryRunsEachAssignmentUnderWine(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	w := newWindows(t, handoutExamples(t))
	contains(t, w.finish(w.boneyard("test", "examples", "--patience", "30s"), 0), "8 passed")
	contains(t, w.read("boneyard-report/index.html"), "data-run")
	waitFor(t, "the end of all servers", func() bool { return w.servers() == 0 })

	hub := hubFolder(t, hubStore)
	w.write("a.yaml", hub.read("a.yaml"))
	w.write("hub.proto", hub.read("hub.proto"))
	w.write("submission.yaml", strings.ReplaceAll(hub.read("forward/submission.yaml"), executables.Build(t, "./internal/hub"), "./hub"))
	w.write("f.feature", "Feature: F\nScenario: Frozen\nGiven 3 servers\nAnd the schedule:\n| slot | frozen |\n| 1 | 3 |\n"+
		"When in slot 1 client A puts x = 1 at 2\nThen no rule is broken\n")
	contains(t, w.finish(w.boneyard("test", "f.feature", "--assignment", "a.yaml"), 0), "cannot stop a process", "cannot isolate the servers", "    Frozen")

	w.write("slow.feature", "Feature: F\nScenario: S\nGiven 3 Boney servers\nWhen in slot 1 client 7 proposes 4 for slot 1\n"+
		"And 60 real seconds pass in slot 1\nThen no rule is broken\n")
	for signal, status := range map[os.Signal]int{os.Interrupt: exitIncomplete, os.Kill: -1} {
		slow := w.boneyard("test", "slow.feature", "--reference")
		w.start(slow)
		waitFor(t, "the servers", func() bool { return w.servers() == 3 })
		_ = slow.Process.Signal(signal)
		w.finish(slow, status)
		waitFor(t, "the end of all servers after "+signal.String(), func() bool { return w.servers() == 0 })
	}
}
