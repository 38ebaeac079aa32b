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
	type suite struct {
		work  string
		flags []string
	}
	var suites []suite
	for _, name := range []string{"boneybank", "dadtkv", "chimera", "commit", "vsync"} {
		suites = append(suites, suite{"The `" + name + "` suite on the reference", []string{"--assignment", name}})
	}
	suites = append(suites, suite{"The `boneybank` suite on the mutant `" + wrongMutant + "`", []string{"--submission", wrongMutant}})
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

// busyLoops turns the Python skeleton into servers that hang at their first request.
const busyLoops = `import boneybank_pb2_grpc as contract
async def hang(*_):
    while True: pass
for service, names in ((contract.BoneyServicer, ["CompareAndSwap"]), (contract.BankServicer, ["Deposit", "Withdraw", "ReadBalance"])):
    for name in names: setattr(service, name, hang)
`

func (b *bench) writeStuck() error {
	const dir = "stuck"
	_, err := b.watch(nil, b.boneyard, "init", "python", dir)
	server, unread := os.ReadFile(filepath.Join(b.dir, dir, "server.py"))
	return errors.Join(err, unread, b.write(dir+"/hang.py", busyLoops),
		b.write(dir+"/server.py", strings.Replace(string(server), "\nasync def serve", "\nimport hang\nasync def serve", 1)))
}

// broken grades one submission at a time that cannot earn a point.
func (b *bench) broken() error {
	_, err := b.watch(nil, b.boneyard, "init", "python", "skeleton")
	err = errors.Join(err, os.Chmod(b.dir, 0o755), b.writeStuck(),
		b.write("asleep/submission.yaml", "run: {boney: [sleep, '9999'], bank: [sleep, '9999']}"),
		b.write("spins/submission.yaml", "run: {boney: [sh, loop.sh], bank: [sh, loop.sh]}"), b.write("spins/loop.sh", "while :; do :; done"),
		b.write("gone/submission.yaml", "run: {boney: ['false'], bank: ['false']}"))
	for _, each := range []struct {
		what, dir, failure string
		limit              float64
	}{
		{"never listens", "asleep", "did not listen", 60}, {"starts with a busy loop", "spins", "did not listen", 60},
		{"has a busy loop for each request", "stuck", "did not answer", 60},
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

// tests first compiles them, to fill the build cache. The other build must lie at the top of its source.
func (b *bench) tests() error {
	return b.compare("`go test ./...` with a warm build cache", "%.0f s", 0.5, func(boneyard string) (float64, error) {
		source := filepath.Dir(boneyard)
		if boneyard == b.boneyard {
			source = b.root
		}
		_, err := b.watch(nil, "go", "test", "-C", source, "-run", "^$", "./...")
		if err != nil {
			return 0, err
		}
		c, err := b.watch(nil, "go", "test", "-C", source, "-count=1", "./...")
		return c.seconds, err
	})
}
