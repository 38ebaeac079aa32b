//go:build linux

package main

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/system/mutants/bugs"
)

const (
	// Our search gets ownSeeds, and each peer peerSeeds. One that finds nothing in maxRuns is stopped.
	ownSeeds, peerSeeds, maxRuns = 10, 3, 200
	notFound                     = maxRuns + 1
	// Seeds are so far apart that a build which counts on from its seed repeats no run.
	seedGap = 1000
	// searchPatience only shortens the proof of a missing answer.
	searchPatience = 3 * time.Second
)

// finder gives the number of the run that finds a mutant's bug, or notFound.
type finder func(a *assignment.Assignment, dir string, seed uint64) (int, error)

// search gives the runs that are needed to find each mutant. By default it takes those that no scenario is written for.
func (b *bench) search() error {
	mutants, err := bugs.Load(b.root)
	if err != nil {
		return err
	}
	defer runner.Finish()
	fmt.Println("| Mutant | Budget | Seeds that find it within the budget | The search | Random order | The other build |\n|---|---|---|---|---|---|")
	for _, m := range mutants {
		isChosen := slices.Contains(b.mutants, m.Name) || slices.Contains(b.mutants, "all") || b.mutants == nil && m.CaughtBy == bugs.BySearch
		if isChosen && err == nil {
			err = b.searchFor(m)
		}
	}
	return err
}

// budgets holds the cost of each default budget against that of the written suite, on the references.
func (b *bench) budgets() error {
	for _, a := range catalog.All() {
		suite, err := b.watch(nil, b.boneyard, "test", "--assignment", a.Name)
		if err != nil {
			return err
		}
		search, err := b.watch(nil, b.boneyard, "explore", "--assignment", a.Name, "--seed", "1", "--runs", fmt.Sprint(a.Runs))
		if err != nil {
			return err
		}
		row(fmt.Sprintf("A search of %d runs on the `%s` reference", a.Runs, a.Name), search.times(), "its suite: "+suite.times(),
			"no more CPU", search.cpuSeconds <= suite.cpuSeconds)
	}
	return nil
}

func (b *bench) searchFor(m bugs.Mutant) error {
	a, _ := catalog.Find(m.Assignment)
	dir := filepath.Join(b.dir, m.Name)
	err := m.Build(context.Background(), dir)
	var needed [3][]float64
	for i, find := range []finder{guided, inRandomOrder, b.byOtherBuild} {
		for seed := 0; seed < []int{ownSeeds, peerSeeds, peerSeeds}[i] && err == nil && (i < 2 || b.other != ""); seed++ {
			var run int
			run, err = find(a, dir, uint64(1+seed*seedGap))
			needed[i] = append(needed[i], float64(run))
			if i > 0 && slices.Equal(needed[i], []float64{notFound, notFound}) {
				// A third seed cannot change the median.
				break
			}
		}
	}
	if err != nil {
		return err
	}
	within := slices.DeleteFunc(slices.Clone(needed[0]), func(run float64) bool { return run > float64(a.Runs) })
	fmt.Printf("| `%s` | %d | %d of %d | %s | %s | %s |\n", m.Name, a.Runs, len(within), ownSeeds, medianRun(needed[0]), medianRun(needed[1]), medianRun(needed[2]))
	return nil
}

func medianRun(runs []float64) string {
	switch {
	case runs == nil:
		return ""
	case median(runs) == notFound:
		return fmt.Sprint("over ", maxRuns)
	}
	return fmt.Sprint(median(runs))
}

func guided(a *assignment.Assignment, dir string, seed uint64) (int, error) {
	return searchWith(a, dir, seed, 0, func(judge explore.Judge) explore.Judge { return judge })
}

// inRandomOrder has the search's slots, crashes and requests, and random delays in place of all its choices.
func inRandomOrder(a *assignment.Assignment, dir string, seed uint64) (int, error) {
	return searchWith(a, dir, seed, 2*time.Millisecond, func(judge explore.Judge) explore.Judge {
		return func(ctx context.Context, s *scenarios.Scenario, seed uint64) scenarios.Result {
			plain := *s
			plain.Faults = slices.DeleteFunc(slices.Clone(s.Faults), func(f scenarios.Fault) bool { return f.Kind != scenarios.Crash })
			return judge(ctx, &plain, seed)
		}
	})
}

func searchWith(a *assignment.Assignment, dir string, seed uint64, jitter time.Duration, wrap func(explore.Judge) explore.Judge) (int, error) {
	submission, err := runner.LoadSubmission(dir, catalog.Terms)
	if err != nil {
		return 0, err
	}
	ctx, options := context.Background(), runner.Options{Patience: searchPatience, Jitter: jitter, JitterSeed: seed}
	session := trial.Open(ctx, submission, trial.Settings{Options: options, Jobs: runtime.GOMAXPROCS(0), Overlap: true})
	judges := explore.OnProcesses(trial.Request{Assignment: a}, session, nil)
	judges.Hasty, judges.Replay = wrap(judges.Hasty), wrap(judges.Replay)
	outcome := explore.Search{Assignment: a, Search: scenarios.Search{Seed: seed, Runs: maxRuns}, Judges: judges, Jobs: explore.UsualJobs}.Run(ctx)
	if outcome.Proof == nil {
		return notFound, nil
	}
	return outcome.Proof.Run, nil
}

// failingRun has a run's number, or its seed. The seeds are such that both end in the same digits.
var failingRun = regexp.MustCompile(`(\d+) fails after`)

func (b *bench) byOtherBuild(_ *assignment.Assignment, dir string, seed uint64) (int, error) {
	c, err := b.watch(nil, b.other, "explore", "--submission", dir, "--seed", fmt.Sprint(seed), "--runs", fmt.Sprint(maxRuns),
		"--patience", searchPatience.String(), "--shrink-time", "1ms", "--out", "explored")
	if err == nil {
		return notFound, nil
	}
	match := failingRun.FindStringSubmatch(c.output)
	if match == nil {
		return 0, err
	}
	number, err := strconv.Atoi(match[1])
	return number % seedGap, err
}
