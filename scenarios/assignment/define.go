package assignment

import (
	"cmp"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// Core is what every assignment must say.
type Core struct {
	// Name is the word in tags, flags and manifests. Title is the one in sentences.
	Name, Title string
	Roles       []Role
	// NumericIDs makes ids whole numbers, which also order the processes. Otherwise they are names.
	NumericIDs bool
	Failures   Failures
	Requests   Requests
	// NewDriver returns what plays the clients in one run, and says what is due.
	NewDriver func(*scenarios.Scenario) runner.Driver
	// Rules are checked in every run.
	Rules []check.Rule
}

// Failures says how servers fail.
type Failures struct {
	// Freezes, the default, and Crashes are the two ways. With Restarts a crashed server may come back, with its data folder.
	Freezes, Crashes, Restarts bool
	// TrueSuspicions says that the protocol is safe only if nobody is suspected wrongly.
	TrueSuspicions bool
	// Survivor says that some server must never crash.
	Survivor bool
}

// Requests is the language of the clients. Only Parse and Examples are needed.
type Requests struct {
	// Parse reads a Request's Text or its Phrase, and kindred spellings.
	Parse func(text string) (scenarios.Request, error)
	// Examples has one of each kind of request.
	Examples []string
	// Phrase words a request to follow "client 7". The default is its Text.
	Phrase func(scenarios.Request) string
	// Admit refuses a request that makes no sense among the scenario's servers.
	Admit func(*scenarios.Scenario, scenarios.Request) error
	// Results names the fields of results, in the order in which to show them.
	Results []string
	// Roles lists what a server can say that it answers as, if its replies say that.
	Roles []string
	// ParseResult brings an expected value into the form that the driver gives it.
	ParseResult func(text string) (string, error)
}

// Define puts an assignment together, and fills in what may be left out.
func Define(core Core, parts ...Part) *Assignment {
	a := &Assignment{Core: core}
	a.Dialect.ParseLine = func(line string, _ func(error)) ([]scenarios.Step, error) { return a.ParseSteps(line) }
	for _, part := range parts {
		part.addTo(a)
	}
	a.Title = cmp.Or(a.Title, a.Name)
	a.Failures.Freezes = a.Failures.Freezes || !a.Failures.Crashes
	if a.Requests.Phrase == nil {
		a.Requests.Phrase = func(request scenarios.Request) string { return request.Text }
	}
	if a.Requests.ParseResult == nil {
		a.Requests.ParseResult = func(text string) (string, error) { return strings.TrimSpace(text), nil }
	}
	if a.Validate == nil {
		a.Validate = func(*scenarios.Scenario) error { return nil }
	}
	if a.Remarks == nil {
		a.Remarks = func(*scenarios.Scenario, int) []string { return nil }
	}
	return a
}

// HasConfigs says whether its scenarios can be written as a course's configs.
func (a *Assignment) HasConfigs() bool {
	return a.Dialect.ParseSlot != nil
}
