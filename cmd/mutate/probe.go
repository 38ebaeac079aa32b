package main

import (
	"context"
	"encoding/json"
	"os"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/system"
)

const (
	maxLeads     = 3
	seedsPerLead = 4
)

// diagnosis is what the simulator shows of a mutant.
type diagnosis struct {
	// Rule is the one that it breaks in a random scenario, or "". Feature is that scenario, shrunk.
	Rule    string `json:",omitempty"`
	Feature string `json:",omitempty"`
	// Leads names scenarios of the suite that it fails in simulation. They are run first, to save time.
	Leads []string `json:",omitempty"`
}

func builtIn(a *assignment.Assignment) (*steps.Suite, error) {
	files, err := features.Suite(a.Name)
	if err != nil {
		return nil, err
	}
	return steps.Load(files, a, "")
}

// probe runs in the build that has the switches, and prints a diagnosis of the mutant that is on.
// The suite has no say in whether that is wrong.
func probe(a *assignment.Assignment, schedules int) error {
	simulator := system.Of(a.Name).Simulator(nil)
	search := explore.Search{
		Assignment: a, Search: scenarios.Search{Seed: 1, Runs: schedules}, Judges: explore.InSimulation(a, simulator),
		Name: "Found in a simulation", Jobs: 1, ShrinkRuns: explore.ShrinkRuns,
	}
	var d diagnosis
	proof := search.Run(context.Background()).Proof
	if proof != nil {
		d.Rule, d.Feature = proof.Result.Findings[0].Rule, steps.Format(proof.Scenario, a)
	}
	suite, err := builtIn(a)
	if err != nil {
		return err
	}
	for _, c := range suite.Cases {
		if (d.Rule != "" || schedules == 0) && len(d.Leads) < maxLeads && alwaysFails(a, c.Scenario, simulator) {
			d.Leads = append(d.Leads, c.Name)
		}
	}
	return json.NewEncoder(os.Stdout).Encode(d)
}

func alwaysFails(a *assignment.Assignment, s *scenarios.Scenario, simulator scenarios.Simulator) bool {
	for seed := range uint64(seedsPerLead) {
		if trial.Simulate(a, s, simulator, seed).Verdict != scenarios.Fail {
			return false
		}
	}
	return true
}
