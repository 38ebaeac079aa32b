package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

const (
	// probeTime ends a mutant that loops.
	probeTime = time.Minute
	// patience is short because the reference is fast. A failure by time is still run again with more.
	patience = time.Second
)

// mutant is one change, tried against one assignment's suite.
type mutant struct {
	Assignment string
	site
	diagnosis
	// Crashes is set if it panics or loops in simulation. Any run would show that, so it is not counted.
	Crashes bool `json:",omitempty"`
	// CaughtBy names a scenario that it fails on real processes.
	CaughtBy string `json:",omitempty"`
}

func (t *mutant) isWrong() bool {
	return t.Rule != ""
}

func (t *mutant) variable() string {
	return fmt.Sprint("MUTANT=", t.Switch)
}

func (t *mutant) diagnose(dir string, schedules int) {
	ctx, cancel := context.WithTimeout(context.Background(), probeTime)
	defer cancel()
	command := exec.CommandContext(ctx, filepath.Join(dir, "mutate"), "-probe", "-schedules", fmt.Sprint(schedules), t.Assignment)
	command.Env = append(os.Environ(), t.variable(), "GOMAXPROCS=1", "PATH=")
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &t.diagnosis)
	}
	t.Crashes = err != nil && !t.isWrong()
}

// judge runs the suite on real processes, up to the first failure.
func (t *mutant) judge(dir string) error {
	a, err := catalog.Find(t.Assignment)
	if err != nil {
		return err
	}
	suite, err := builtIn(a)
	if err != nil {
		return err
	}
	submission := &runner.Submission{Run: map[string][]string{}}
	for _, role := range a.RoleNames() {
		submission.Run[role] = []string{"env", t.variable(), "GOMAXPROCS=1", filepath.Join(dir, "server"), a.Name, "{id}", "{config}", "{data}"}
	}
	var leads, others []int
	for place, c := range suite.Cases {
		if slices.Contains(t.Leads, c.Name) {
			leads = append(leads, place)
		} else {
			others = append(others, place)
		}
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	plan := steps.Plan{Session: trial.Open(ctx, submission, trial.Settings{Options: runner.Options{Patience: patience}})}
	plan.Finished = func(_ int, result scenarios.Result) {
		if result.Verdict == scenarios.Fail && t.CaughtBy == "" {
			t.CaughtBy = result.Name
			stop()
		}
	}
	for _, lead := range leads {
		suite.RunSome(ctx, []int{lead}, plan)
	}
	suite.RunSome(ctx, others, plan)
	return nil
}
