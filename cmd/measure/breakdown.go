//go:build linux

package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/google/pprof/profile"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

// harnessParts divides the harness's own processor time. A sample belongs to the first part that has a function of its stack.
var harnessParts = []struct {
	name      string
	functions []string
}{
	{"Reports", []string{"boneyard/reports.", ".KeepTraffic", ").describer"}},
	{"Checks", []string{"Assignment).Observe", "boneyard/scenarios/check.", "assignment.Judge"}},
	{"Polling for quiet", []string{"Process).Load", "run).poll", "run).awaitQuiet", "turns.(*Queue).watch", "Runner).Guard"}},
	{"The proxy and the clients", []string{"runner/internal/links.", "runner/internal/clients.", "google.golang.org/grpc"}},
}

// breakdown says where a suite's time goes, for the reference, the examples, and the submissions that a flag names.
func (b *bench) breakdown() error {
	fmt.Println("| Submission | Wall | Building | Starting | The servers' work | The proxy and the clients | Polling for quiet | Checks | Reports |" +
		" The rest of the harness | Idle cores | The search | A class of 100 |\n" + strings.Repeat("|---", 13) + "|")
	a := catalog.All()[0]
	err := b.breakDown("The reference", catalog.Reference(b.boneyard, a.Name), a)
	var dirs []string
	for _, language := range []string{"python", "java", "csharp"} {
		dir, uncopied := b.example(language)
		err = cmp.Or(err, uncopied)
		dirs = append(dirs, dir)
	}
	for _, dir := range append(dirs, b.submissions...) {
		submission, a, unread := catalog.OpenSubmission(dir, "")
		err = cmp.Or(err, unread)
		if err == nil {
			err = b.breakDown("`"+filepath.Base(dir)+"`", submission, a)
		}
	}
	return err
}

// searchSeconds is the processor time of a search with the default budget, which must find nothing.
func searchSeconds(session *trial.Session, a *assignment.Assignment) (float64, error) {
	before := cpuOf(syscall.RUSAGE_SELF) + cpuOf(syscall.RUSAGE_CHILDREN)
	judges := explore.OnProcesses(trial.Request{Assignment: a}, session, nil)
	outcome := explore.Search{Assignment: a, Search: scenarios.Search{Seed: 1, Runs: a.Runs}, Judges: judges, Jobs: explore.UsualJobs}.Run(context.Background())
	if outcome.Proof != nil {
		return 0, fmt.Errorf("run %d of the search fails: %s", outcome.Proof.Run, outcome.Proof.Result.Findings[0].Message)
	}
	return cpuOf(syscall.RUSAGE_SELF) + cpuOf(syscall.RUSAGE_CHILDREN) - before, nil
}

// cpuOf gives the seconds so far of this process, or of its children that have ended.
func cpuOf(who int) float64 {
	// Keepers hold their commands' time until they end.
	runner.DismissKeepers()
	var usage syscall.Rusage
	_ = syscall.Getrusage(who, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

func (b *bench) breakDown(name string, submission *runner.Submission, a *assignment.Assignment) error {
	defer runner.Finish()
	files, err := features.Suite(a.Name)
	suite, unread := steps.Load(files, a, "")
	if err != nil || unread != nil {
		return errors.Join(err, unread)
	}
	var starts, starting atomic.Int64
	options := runner.Options{Started: func(cpu time.Duration) {
		starts.Add(1)
		starting.Add(int64(cpu))
	}}
	ctx, began, own, children := context.Background(), time.Now(), cpuOf(syscall.RUSAGE_SELF), cpuOf(syscall.RUSAGE_CHILDREN)
	session := trial.Open(ctx, submission, trial.Settings{Options: options, Jobs: runtime.GOMAXPROCS(0), Overlap: true})
	building := cpuOf(syscall.RUSAGE_CHILDREN) - children
	var samples bytes.Buffer
	err = pprof.StartCPUProfile(&samples)
	if err != nil {
		return err
	}
	report := &scenarios.Report{Assignment: a.Name, Scenarios: suite.Run(ctx, steps.Plan{Session: session})}
	report.Conclude()
	out, err := os.MkdirTemp(b.dir, "report-")
	err = cmp.Or(err, reports.Write(out, report))
	pprof.StopCPUProfile()
	own, children = cpuOf(syscall.RUSAGE_SELF)-own, cpuOf(syscall.RUSAGE_CHILDREN)-children
	wall := time.Since(began).Seconds()
	parts, unread := shares(&samples)
	if err != nil || unread != nil {
		return errors.Join(err, unread)
	}
	startSeconds, started := time.Duration(starting.Load()).Seconds(), starts.Load()
	searching, err := searchSeconds(session, a)
	if err != nil {
		return err
	}
	classMinutes := 100 * (own + children + searching) / float64(runtime.NumCPU()) / 60
	fmt.Printf("| %s, %d of %d passed | %.1f s | %.1f | %.1f, for %d starts | %.1f | %.1f | %.1f | %.1f | %.1f | %.1f | %.1f | %.1f | %.0f min |\n",
		name, report.Count(scenarios.Pass), len(report.Scenarios), wall, building, startSeconds, started, children-building-startSeconds,
		own*parts[3], own*parts[2], own*parts[1], own*parts[0], own*parts[4], wall*float64(runtime.NumCPU())-own-children, searching, classMinutes)
	return nil
}

// shares gives that of each of the harnessParts, and then that of the rest.
func shares(samples *bytes.Buffer) ([]float64, error) {
	parsed, err := profile.Parse(samples)
	if err != nil {
		return nil, err
	}
	counts, total := make([]float64, len(harnessParts)+1), 0.0
	for _, sample := range parsed.Sample {
		var stack strings.Builder
		for _, location := range sample.Location {
			for _, line := range location.Line {
				stack.WriteString(line.Function.Name + "\n")
			}
		}
		isInStack := func(function string) bool { return strings.Contains(stack.String(), function) }
		place := 0
		for place < len(harnessParts) && !slices.ContainsFunc(harnessParts[place].functions, isInStack) {
			place++
		}
		counts[place] += float64(sample.Value[0])
		total += float64(sample.Value[0])
	}
	for i := range counts {
		counts[i] /= total
	}
	return counts, nil
}
