// Package boneyard is all that a course needs to extend the boneyard command in Go. Register what
// you add, and then call [Main]:
//
//	func main() {
//		boneyard.RegisterModel(counter)
//		boneyard.Main()
//	}
//
// Most courses need no Go at all, since an assignment can be a YAML file with a built-in model. The
// pages docs/own-assignment.md and docs/extending.md have whole examples.
//
// The Register functions panic if they are given something that could never work.
package boneyard

import (
	"github.com/boneyard/boneyard/cmd/boneyard/cli"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/steps"
)

// Main obeys the command line, and ends the program unless all went well.
func Main() {
	cli.Main()
}

// RegisterModel adds a model that an assignment's YAML can name.
func RegisterModel(model Model) {
	must(catalog.RegisterModel(model))
}

// RegisterStep adds a sentence to all features.
func RegisterStep(step Step) {
	steps.Define(step)
}

// RegisterAssignment adds an assignment that YAML cannot describe. Its servers serve Control.
func RegisterAssignment(core Core, parts ...Part) {
	must(catalog.Register(assignment.Define(core, parts...)))
}

func must(err error) {
	if err != nil {
		panic("boneyard: " + err.Error())
	}
}

// These are for a model.
type (
	// Model says what a service does if it serves one request at a time.
	Model = assignment.Model
	// Operation is one kind of request of a Model.
	Operation = assignment.Operation
	// Fields holds a state, some arguments or some results, by name and as text.
	Fields = scenarios.Fields
)

// These are for a step.
type (
	// Step is a sentence that builds a scenario, judges a run, or does both.
	Step = steps.Step
	// Builder adds to a scenario as its feature is read.
	Builder = assignment.Builder
	// Scenario says what happens in a run.
	Scenario = scenarios.Scenario
	// History is what was observed in a run.
	History = scenarios.History
)

// These are for an assignment.
type (
	// Core is what every assignment must say.
	Core = assignment.Core
	// Role is a tier of servers.
	Role = assignment.Role
	// Failures says how servers fail.
	Failures = assignment.Failures
	// Requests is the language of the clients.
	Requests = assignment.Requests
	// Part is Words, Search, Histories, or another optional part from the package assignment.
	Part = assignment.Part
	// Words holds an assignment's hints and sentences.
	Words = assignment.Words
	// Search draws the requests of random scenarios.
	Search = assignment.Search
	// Histories lets the check command judge a recorded history.
	Histories = assignment.Histories

	// Driver plays the clients in one run, and says what is due.
	Driver = runner.Driver
	// Route is where a Driver sends a Call.
	Route = runner.Route
	// Debt is something that a run waits for.
	Debt = runner.Debt
	// Server is one process under test.
	Server = scenarios.Server
	// Request is what a client asks for.
	Request = scenarios.Request
	// Call is one Request in a History, with its answers.
	Call = scenarios.Operation
	// Answer is one server's reply.
	Answer = scenarios.Answer
	// Rule judges a run, and returns nil if it holds.
	Rule = check.Rule
	// Finding says what was wrong.
	Finding = scenarios.Finding
)

// Breach is what a Rule returns if it is broken.
func Breach(rule, format string, args ...any) *Finding {
	return check.Breach(rule, format, args...)
}
