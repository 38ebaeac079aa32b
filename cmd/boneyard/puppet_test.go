package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/steps"
)

func (f folder) typing(commands string, wantStatus int, args ...string) string {
	f.Helper()
	cmd := f.command(args...)
	cmd.Stdin = strings.NewReader(commands)
	output, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != wantStatus {
		f.Fatalf("%q with\n%s\nended with %v:\n%s", args, commands, cmd.ProcessState, output[max(0, len(output)-4000):])
	}
	return string(output)
}

func TestWhateverAPersonDoesTheReferencePassesAndSoDoesWhatIsSaved(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	seeds := map[bool]uint64{false: 1, true: 4}[os.Getenv("CI") != ""]
	for _, a := range catalog.All() {
		b, servers := a.Sample()
		sample, _ := b.Finish()
		f := newFolder(t, map[string]string{"f.feature": steps.Format(sample, a)})
		for seed := range seeds {
			random := rand.New(rand.NewPCG(seed, 28))
			commands := "hide messages\nhide output\nnext\n"
			for range 14 {
				one, other := sample.Servers[random.IntN(len(sample.Servers))].ID, servers[random.IntN(3)]
				request, _ := a.Requests.Parse(a.Requests.Examples[random.IntN(min(2, len(a.Requests.Examples)))])
				ask := fmt.Sprintf("client %d %s", 77+random.IntN(3), a.Requests.Phrase(request))
				all := []string{
					"next", "next", "heal", "freeze " + one, "kill " + one + "\nsuspect " + one, "suspect " + one, ask, ask, ask,
					"messages from " + one + " to " + other + " are held", "server " + other + " crashes after 1 message", "server " + other + " freezes after 2 messages",
				}
				commands += all[random.IntN(len(all))] + "\n"
			}
			saved := fmt.Sprintf("saved-%d.feature", seed)
			contains(t, f.typing(commands+"end\nsave "+saved, 0, "puppet", "f.feature"), "---- slot 1 ----", "asked: client 77", "wrote "+saved)
			f.run(0, "test", saved)
		}
	}
}

func TestAPersonSeesEachReplicaAndCannotDoWhatNoFeatureCan(t *testing.T) {
	t.Parallel()
	const config = "P 1 boney http://a:1\nP 2 bank http://a:2\nP 3 bank http://a:3\nP 4 client script\nS 1\nD 1000\nF 1 (1,N,NS) (2,N,NS) (3,N,NS)\n"
	f := newFolder(t, map[string]string{"config.txt": config, "script": "D 10\nS 600\n"})
	commands := "client 4 reads the balance\nnext\nclient 4 withdraws 5\nkill 2\nfreeze 9\nfreeze 2\nnext\nclient 5 deposits 1\nclient 5 deposits 1\nstatus\nsave config.txt\nsave s.feature\nquit"
	contains(t, f.typing(commands, exitIncomplete, "puppet", "config.txt"),
		"no server runs before slot 1", "2 -> 3  Tentative {", "2 | seq 1 is", `server 2 (primary) answers client 4's "withdraw 5" (#3): value 5 and balance 15`,
		"server 3 (backup) answers", "do not crash", `there is no server "9"`, "client 5 still waits", "slot 2: 2 frozen", "ends in .feature", "has no verdict")
	contains(t, f.read("s.feature"), "in slot 1 client 4 deposits 10\n    And in slot 1 client 4 deposits 10\n    And in slot 1 client 4 withdraws 5", "in slot 2 client 5 deposits 1")
}

func TestAFaultOfAClientThatIsStillToComeHindersNoChange(t *testing.T) {
	t.Parallel()
	const feature = "Feature: F\nScenario: S\nGiven 1 Boney server and 3 bank servers\n" +
		"When in slot 2 the requests of client 7 are sent twice\nAnd in slot 2 client 7 deposits 5\nThen the final balance is 5"
	f := newFolder(t, map[string]string{"f.feature": feature})
	contains(t, f.typing("next\nfreeze 4\nend\nsave s.feature", 0, "puppet", "f.feature"), "That holds from slot 2 on")
	contains(t, f.read("s.feature"), "client 7 are sent twice")
}

// session has a process whose output is read up to some text at a time.
type session struct {
	*testing.T
	io.WriteCloser
	cmd   *exec.Cmd
	lines *bufio.Scanner
}

func startSession(t *testing.T, cmd *exec.Cmd) session {
	input, _ := cmd.StdinPipe()
	output, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	err := cmd.Start()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	return session{t, input, cmd, bufio.NewScanner(output)}
}

func (s session) enter(line, awaited string) string {
	s.Helper()
	_, _ = fmt.Fprintln(s, line)
	for s.lines.Scan() {
		if strings.Contains(s.lines.Text(), awaited) {
			return s.lines.Text()
		}
	}
	s.Fatalf("%q never came after %q", awaited, line)
	return ""
}

func TestAServerInADebuggerIsWaitedFor(t *testing.T) {
	runnertest.Long(t)
	needPython(t)
	const feature = "Feature: F\nScenario: S\nGiven 1 Boney server and 1 bank server\nWhen in slot 1 client 7 deposits 5\nThen the final balance is 5"
	f := newFolder(t, under("bank/", filesIn(t, filepath.Join(runnertest.Root(t), "system/examples/python"))))
	f.write("f.feature", feature)
	puppet := startSession(t, f.command("puppet", "f.feature", "--submission", "bank", "--leave-out", "2", "--patience", "1s"))
	launch := strings.Replace(puppet.enter("end", " && env "), " env ", " exec env ", 1)
	debugger := startSession(t, exec.Command("sh", "-c", strings.Replace(launch, "run.sh bank", "run.sh pdb -m bank", 1)))
	debugger.enter("import bank.accounts; from bank.accounts import Accounts\ntbreak Accounts.apply\ncontinue", "apply()")
	puppet.enter("", "Waiting for")
	debugger.enter("continue", "")
	puppet.enter("", "PASS  S")
}
