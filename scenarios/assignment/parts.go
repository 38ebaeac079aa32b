package assignment

import (
	"context"
	"math/rand/v2"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/runner/console"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Part is something that an assignment may have beyond its Core.
type Part interface {
	addTo(*Assignment)
}

// Words is what an assignment says in features and reports. Any of it may be left out.
type Words struct {
	// Example is a scenario in Gherkin that is not in the suite, for a new course to start from.
	Example string
	// Hints explains rules by name.
	Hints map[string]string
	// Kinds holds its own kinds of expectation, and Sentences the steps that no kind's template can say.
	Kinds     map[scenarios.Kind]Kind
	Sentences []Sentence
	// Remarks says what is worth knowing about each slot, in clauses that follow "Slot 3:".
	Remarks func(s *scenarios.Scenario, slot int) []string
	// Leaders gives the server that was elected in each slot, and Leader is what a report calls that.
	Leaders func(*scenarios.History) map[int]string
	Leader  string
	// LeaderRole, if set, is the only role whose servers a report shows as elected.
	LeaderRole string
}

func (w Words) addTo(a *Assignment) { a.Words = w }

// Lint finds the mistakes of a scenario's author.
type Lint struct {
	// Validate refuses a scenario that is complete but cannot be run.
	Validate func(*scenarios.Scenario) error
	// MustAnswer says when the rules make an answer due, whatever a submission's design.
	MustAnswer func(*scenarios.Scenario) AnswerRule
}

func (l Lint) addTo(a *Assignment) { a.Lint = l }

// Configs reads and writes the course's configs and scripts.
type Configs struct {
	Dialect Dialect
	// Predict, if set, derives what every correct implementation does in a config's scenario.
	Predict func(*scenarios.Scenario) []scenarios.Expectation
	// CheckpointClients, if set, gives the clients that take the place of a config's own at a checkpoint.
	CheckpointClients func(*scenarios.Scenario) []scenarios.Client
}

func (c Configs) addTo(a *Assignment) { a.Configs = c }

// ConsoleMode runs programs that know nothing of the contract. It is only for the built-in assignments.
type ConsoleMode struct {
	// Play makes one attempt at a scenario.
	Play func(context.Context, *scenarios.Scenario, console.Attempt) check.Observation
	// Fits says what a scenario needs that not every such submission can show, or gives nil. A class in console
	// mode leaves those scenarios out for everyone.
	Fits func(*scenarios.Scenario) error
	// ReplyGroups names what a submission's patterns may capture. One must capture the first.
	ReplyGroups []string
	// Calls describes the operations that such a submission's own .proto may have.
	Calls []calls.Operation
}

func (c ConsoleMode) addTo(a *Assignment) { a.Console = c }

// Search is for explore, and for the search in a grade.
type Search struct {
	// Workload draws requests for a random scenario. Each call of it picks a style, and the function
	// that it returns draws from that.
	Workload func(*scenarios.Scenario, *rand.Rand) func(slot int) scenarios.Request
	// Universal, if set, lists expectations that hold in any scenario, although the rules do not check them.
	Universal func(*scenarios.Scenario) []scenarios.Expectation
	// Runs is the budget of a search in a grade, unless the rubric gives one. It should cost no more than the written suite.
	Runs int
}

func (s Search) addTo(a *Assignment) { a.Search = s }

// Histories is for check.
type Histories struct {
	// Read makes an operation of the fields of a history's line, with its answer if it has one.
	Read func(fields scenarios.Fields, answered bool) (scenarios.Request, scenarios.Answer, error)
	// Rules are those that need no schedule.
	Rules []check.Rule
}

func (h Histories) addTo(a *Assignment) { a.Histories = h }

// Subject gives the role whose work a scenario grades. The reference may play the others.
type Subject func(*scenarios.Scenario) string

func (s Subject) addTo(a *Assignment) { a.Subject = s }

// Checkpoint is for an assignment whose first role can run alone, with the harness in place of its
// callers. A config without clients is such a scenario, and has Scenario.Checkpoint set.
type Checkpoint struct {
	// Sentence asks for it in a feature.
	Sentence string
	// Stage returns the scenario to play.
	Stage func(*scenarios.Scenario) *scenarios.Scenario
}

func (c Checkpoint) addTo(a *Assignment) { a.Checkpoint = &c }

// Contract is for an assignment that a course brings, with its own .proto files and suite.
type Contract struct {
	// Protos holds the files, by the names under which they are imported, and Services those that servers serve.
	Protos   []*textfile.File
	Services []protoreflect.ServiceDescriptor
	// Operations describes the methods that the assignment may call, for a submission that has a .proto of its own.
	Operations []calls.Operation
	// Probes has requests that show, in this order, each of the Operations with and without success.
	Probes []string
	// Hooks names the hooks and debug calls that it has, as History.Hooks does.
	Hooks []string
	// Fakes, if set, makes wrong servers whose answers have the given results of each operation.
	Fakes func(shown map[string][]string) []Fake
	// Path is that of its YAML, on the machine that has loaded it from there.
	Path string
	// Statement, if set, is the path of the course's own text for students. Summary says in Markdown what is checked.
	Statement, Summary string
	// Placeholders, if set, lists those that a manifest may use.
	Placeholders []string
	// Suite is what runs when no feature is named.
	Suite []*textfile.File
	// Reference is the folder of the submission that runs when none is named, or "".
	Reference string
	// Faults, if set, lists the kinds that explore may use beside the Failures. It then makes outages of whole servers.
	Faults []scenarios.FaultKind
	// SharesAddresses says that all servers expect the same address for a peer.
	SharesAddresses bool
	// Steered says that the servers are told whom they suspect, or who leads.
	Steered bool
	// AnnouncesFreezes says that a freeze is only a debug call, so that a scenario with one must be Unenforced.
	AnnouncesFreezes bool
	// RepeatExplains, if set, says whether an operation may owe its result to one that was sent again after an unknown outcome.
	RepeatExplains func(*scenarios.History, *scenarios.Operation) bool
	// Source is what another process needs to load the same assignment, unless that is written in Go.
	Source []byte
}

// Fake is a kind of wrong server that needs no process.
type Fake struct {
	// Flaw follows "a server that".
	Flaw      string
	Simulator scenarios.Simulator
}

func (c Contract) addTo(a *Assignment) { a.Contract = &c }
