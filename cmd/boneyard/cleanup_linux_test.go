package main

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

// wrapper leaves a child, and a daemon in a session of its own, both deaf to SIGTERM.
const wrapper = `trap '' TERM INT HUP
sleep 1000 &
child=$!
(setsid sleep 1000 & echo $! >>pids)
echo $child $$ >>pids
exec "$@"
`

func TestNoProcessOutlivesTheHarness(t *testing.T) {
	server := fmt.Sprintf("%q, node, --controlled, '{id}', '{config}'", executables.Boneyard(t))
	for name, c := range map[string]struct {
		command string
		signal  syscall.Signal
		status  int
	}{
		"pass":   {command: server},
		"fail":   {command: "'false'", status: exitFail},
		"Ctrl-C": {command: "cat", signal: syscall.SIGINT, status: exitIncomplete},
		"killed": {command: "cat", signal: syscall.SIGKILL, status: -1},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t, map[string]string{
				"f.feature":  "Feature: F\nScenario: S\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen no rule is broken",
				"wrapper.sh": wrapper, "submission.yaml": "run:\n  boney: [sh, wrapper.sh, " + c.command + "]",
				"boneyard-report/report.json": "earlier", "boneyard-report/.boneyard": "report",
			})
			harness := f.command("test", "f.feature", "--submission", ".", "--patience", "10m")
			harness.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			if err := harness.Start(); err != nil {
				t.Fatal(err)
			}
			waitFor(t, "the wrapper", func() bool { return len(strings.Fields(f.read("pids"))) == 3 })
			if c.signal != 0 {
				_ = syscall.Kill(-harness.Process.Pid, c.signal)
			}
			if err := harness.Wait(); harness.ProcessState.ExitCode() != c.status {
				t.Errorf("got %v, want exit status %d", err, c.status)
			}
			for pid := range strings.FieldsSeq(f.read("pids")) {
				gone := func() bool {
					_, err := os.Stat("/proc/" + pid)
					return err != nil
				}
				if c.signal == syscall.SIGKILL {
					waitFor(t, "the end of process "+pid, gone)
				} else if !gone() {
					t.Errorf("process %s is still there", pid)
				}
			}
			if kept := f.read("boneyard-report/report.json") == "earlier"; kept != (c.signal != 0) {
				t.Errorf("the earlier report was kept: %t", kept)
			}
		})
	}
}
