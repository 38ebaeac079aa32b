//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// wrongMutant never repeats a lost ballot, so many scenarios wait in vain.
const wrongMutant = "no-second-ballot"

// overlap holds each suite's wall time against its processor time.
func (b *bench) overlap() error {
	_, err := b.watch(nil, "go", "run", "-C", b.root, "./system/mutants", b.dir, wrongMutant)
	if err == nil {
		err = os.CopyFS(filepath.Join(b.dir, "python"), os.DirFS(filepath.Join(b.root, "system/examples/python")))
	}
	type suite struct {
		work  string
		flags []string
	}
	var suites []suite
	for _, name := range []string{"boneybank", "dadtkv", "chimera", "commit", "vsync"} {
		suites = append(suites, suite{"The `" + name + "` suite on the reference", []string{"--assignment", name}})
	}
	suites = append(suites, suite{"The `boneybank` suite on the Python example", []string{"--submission", "python"}},
		suite{"The same on the mutant `" + wrongMutant + "`", []string{"--submission", wrongMutant}})
	for i := 0; i < len(suites) && err == nil; i++ {
		var c cost
		c, err = b.watch(nil, append([]string{b.boneyard, "test"}, suites[i].flags...)...)
		if i == len(suites)-1 {
			err = expectFailure(err)
		}
		if err == nil {
			limit := 1.2*c.cpuSeconds/float64(runtime.NumCPU()) + 20
			row(suites[i].work, fmt.Sprintf("%.0f s", c.seconds), fmt.Sprintf("%.0f s of CPU", c.cpuSeconds), fmt.Sprintf("%.0f s", limit), c.seconds <= limit)
		}
	}
	return err
}

func expectFailure(err error) error {
	var exit *exec.ExitError
	if errors.As(err, &exit) && exit.ExitCode() == 1 {
		return nil
	}
	return cmp.Or(err, errors.New("a wrong submission has passed"))
}

// neverAnswers turns the Python skeleton into servers that answer Control, and keep every other call waiting.
const neverAnswers = `import asyncio, boneybank_pb2_grpc as contract
async def hang(*_): await asyncio.sleep(1e6)
for service, names in ((contract.BoneyServicer, ["CompareAndSwap"]), (contract.BankServicer, ["Deposit", "Withdraw", "ReadBalance"])):
    for name in names: setattr(service, name, hang)
`

// broken grades one submission at a time that cannot earn a point.
func (b *bench) broken() error {
	_, first := b.watch(nil, b.boneyard, "init", "python", "skeleton")
	_, second := b.watch(nil, b.boneyard, "init", "python", "deaf")
	server, third := os.ReadFile(filepath.Join(b.dir, "deaf", "server.py"))
	err := errors.Join(first, second, third, os.Chmod(b.dir, 0o755),
		b.write("deaf/hang.py", neverAnswers), b.write("deaf/server.py", strings.Replace(string(server), "\nasync def serve", "\nimport hang\nasync def serve", 1)),
		b.write("asleep/submission.yaml", "run: {boney: [sleep, '9999'], bank: [sleep, '9999']}"),
		b.write("gone/submission.yaml", "run: {boney: ['false'], bank: ['false']}"))
	for _, each := range []struct {
		what, dir, failure string
		limit              float64
	}{
		{"never listens", "asleep", "did not listen", 90}, {"answers only `Control`", "deaf", "No answer came", 90},
		{"exits", "gone", "ended before", 10}, {"is the Python skeleton", "skeleton", "Unimplemented", 20},
	} {
		if err != nil {
			return err
		}
		var c cost
		c, err = b.watch(nil, b.boneyard, "grade", each.dir, "--out", "grades-"+each.dir)
		report, _ := os.ReadFile(filepath.Join(b.dir, "grades-"+each.dir, each.dir, "report.json"))
		if err == nil && !strings.Contains(string(report), each.failure) {
			err = fmt.Errorf("the submission that %s has failed in another way", each.what)
		}
		if err == nil {
			row("`grade` on a submission that "+each.what, fmt.Sprintf("%.1f s", c.seconds), "", fmt.Sprintf("%.0f s", each.limit), c.seconds <= each.limit)
		}
	}
	return err
}

// tests first compiles them, to fill the build cache.
func (b *bench) tests() error {
	_, err := b.watch(nil, "go", "test", "-C", b.root, "-run", "^$", "./...")
	if err != nil {
		return err
	}
	c, err := b.watch(nil, "go", "test", "-C", b.root, "-count=1", "./...")
	if err == nil {
		row("`go test ./...` with a warm build cache", fmt.Sprintf("%.0f s", c.seconds), "", "240 s", c.seconds <= 240)
	}
	return err
}
