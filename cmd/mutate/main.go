// Command mutate measures the suites with bugs that nobody chose:
//
//	go run ./cmd/mutate [flags] [ASSIGNMENT...] > mutants.jsonl
//
// It changes one comparison, number, statement or guard of a reference's core at a time. A mutant
// that breaks a rule in the simulator's random scenarios is wrong, and should fail its suite.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"runtime"
	"slices"
	"sync"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
)

type experiment struct {
	assignments                  []string
	seed                         uint64
	skip, count, schedules, jobs int
	// again names an earlier output, whose wrong mutants are judged instead of a sample.
	again string
}

func main() {
	var e experiment
	flag.Uint64Var(&e.seed, "seed", 1, "decides the order of the mutants")
	flag.IntVar(&e.skip, "skip", 0, "leave out the first so many")
	flag.IntVar(&e.count, "count", 800, "how many to try")
	flag.IntVar(&e.schedules, "schedules", 1000, "how many random scenarios may show that one is wrong")
	flag.IntVar(&e.jobs, "jobs", 3*runtime.GOMAXPROCS(0), "how many are tried at once")
	flag.StringVar(&e.again, "again", "", "judge the wrong mutants of this earlier output `file`")
	probing := flag.Bool("probe", false, "only simulate; the command starts itself so")
	flag.Parse()
	e.assignments = flag.Args()
	var err error
	if *probing {
		a, _ := catalog.Find(flag.Arg(0))
		err = probe(a, e.schedules)
	} else {
		err = e.run(os.Stdout, os.Stderr)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (e experiment) run(lines, summary io.Writer) error {
	dir, err := os.MkdirTemp("", "mutate-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	defer runner.Finish()
	sites, err := build(dir)
	if err != nil {
		return err
	}
	mutants, err := e.choose(sites)
	if err != nil {
		return err
	}
	var mu sync.Mutex
	var all sync.WaitGroup
	room := make(chan struct{}, e.jobs)
	for _, t := range mutants {
		room <- struct{}{}
		all.Go(func() {
			defer func() { <-room }()
			failure := e.try(t, dir)
			mu.Lock()
			defer mu.Unlock()
			err = errors.Join(err, failure, json.NewEncoder(lines).Encode(t))
		})
	}
	all.Wait()
	summarize(summary, mutants)
	return err
}

func (e experiment) try(t *mutant, dir string) error {
	if t.isWrong() {
		t.diagnose(dir, 0)
	} else {
		t.diagnose(dir, e.schedules)
	}
	if !t.isWrong() {
		return nil
	}
	return t.judge(dir)
}

func (e experiment) choose(sites []site) ([]*mutant, error) {
	var mutants []*mutant
	for _, name := range slices.Sorted(maps.Keys(cores)) {
		for _, s := range sites {
			if slices.Contains(cores[name], path.Dir(s.File)) && (len(e.assignments) == 0 || slices.Contains(e.assignments, name)) {
				mutants = append(mutants, &mutant{Assignment: name, site: s})
			}
		}
	}
	rand.New(rand.NewPCG(e.seed, 0)).Shuffle(len(mutants), func(i, j int) { mutants[i], mutants[j] = mutants[j], mutants[i] })
	if e.again != "" {
		return wrongIn(e.again, mutants)
	}
	return mutants[min(e.skip, len(mutants)):min(e.skip+e.count, len(mutants))], nil
}

func wrongIn(file string, mutants []*mutant) (wrong []*mutant, err error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	for line := range bytes.Lines(data) {
		var earlier mutant
		err = json.Unmarshal(line, &earlier)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		place := slices.IndexFunc(mutants, func(t *mutant) bool { return t.Assignment == earlier.Assignment && t.site == earlier.site })
		if place >= 0 && earlier.isWrong() {
			mutants[place].Rule, mutants[place].Feature = earlier.Rule, earlier.Feature
			wrong = append(wrong, mutants[place])
		}
	}
	return wrong, nil
}

func summarize(w io.Writer, mutants []*mutant) {
	_, _ = fmt.Fprintln(w, "| Assignment | Tried | Crash | Shown wrong | Fail the suite |\n|---|---|---|---|---|")
	for _, name := range append(slices.Sorted(maps.Keys(cores)), "all") {
		count := func(holds func(*mutant) bool) int {
			return len(slices.DeleteFunc(slices.Clone(mutants), func(t *mutant) bool { return name != "all" && t.Assignment != name || !holds(t) }))
		}
		_, _ = fmt.Fprintf(w, "| %s | %d | %d | %d | %d |\n", name, count(func(*mutant) bool { return true }),
			count(func(t *mutant) bool { return t.Crashes }), count((*mutant).isWrong), count(func(t *mutant) bool { return t.CaughtBy != "" }))
	}
}
