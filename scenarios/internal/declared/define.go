package declared

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var hints = map[string]string{
	"contract": "A reply must be as the assignment's .proto file describes it.",
	"due": "A client retries until it gets an answer. Check for an election that never ends, a call to a peer that is not retried, and a " +
		"server that waits for a server that is down.",
	models.Linearizable: "Together, the servers must behave like a single server. A read must see every change that was answered before it, even at a server " +
		"that was frozen, cut off or restarted. A change must take effect once.",
	models.ReadYourWrites:    "Before a server answers a client, it must have all the writes that this client has made.",
	models.MonotonicReads:    "Before a server answers a client, it must have all the writes that this client has seen.",
	models.MonotonicWrites:   "A server applies a client's write only after that client's earlier writes.",
	models.WritesFollowReads: "A server applies a client's write only after the writes that this client had seen.",
}

func (s *spec) define(source []byte) *assignment.Assignment {
	promise := check.Rule(s.model.IsLinearizable)
	if !s.isLinearizable() {
		promise = s.model.KeepsSessions(s.promises)
	}
	contract := assignment.Contract{Protos: s.protos.Sources, Services: s.services(), Source: source, Steered: s.isSteered(), Faults: s.faultKinds(), Suite: s.suite()}
	contract.RepeatExplains = s.model.RepeatExplains
	for _, name := range s.gaps() {
		contract.Placeholders = append(contract.Placeholders, "{"+name+"}")
	}
	return assignment.Define(
		assignment.Core{
			Name: s.Name.Value, Title: s.Title, Roles: s.roles, NewDriver: s.newDriver, Rules: []check.Rule{check.WellFormed, promise, s.changesHadChains},
			Failures: assignment.Failures{Freezes: s.tolerates(freezes), Crashes: s.tolerates(crashes), Restarts: s.tolerates(restarts)},
			Requests: assignment.Requests{
				Parse: assignment.Addressed(s.parse), Phrase: models.Phrase, Admit: s.admit, Examples: s.examples(), Results: s.resultNames(),
				ParseResult: func(text string) (string, error) { return normalResult(text), nil },
			},
		},
		assignment.Words{Hints: hints, Remarks: s.remarks, Example: s.example()},
		assignment.Lint{Validate: s.validate, MustAnswer: s.mustAnswer},
		assignment.Search{Workload: s.workload},
		assignment.Histories{Read: s.readOperation, Rules: []check.Rule{promise}},
		contract,
	)
}

// services lists those that the assignment calls.
func (s *spec) services() []protoreflect.ServiceDescriptor {
	called := slices.Concat(slices.Collect(maps.Values(s.bindings)), slices.Collect(maps.Values(s.debugCalls)))
	return slices.DeleteFunc(slices.Clone(s.protos.Services), func(service protoreflect.ServiceDescriptor) bool {
		return !slices.ContainsFunc(called, func(b *binding) bool { return b.method.Parent().FullName() == service.FullName() })
	})
}

func (s *spec) faultKinds() []scenarios.FaultKind {
	kinds := []scenarios.FaultKind{scenarios.Slow}
	if s.tolerates(partitions) {
		kinds = append(kinds, scenarios.Partition, scenarios.Hold, scenarios.Cut, scenarios.Drop)
	}
	if s.resends() {
		kinds = append(kinds, scenarios.Double, scenarios.Repeat)
	}
	return kinds
}

func (s *spec) examples() (texts []string) {
	author := s.model.NewAuthor(s.keys, rand.New(rand.NewPCG(1, 1)))
	for _, op := range s.model.Operations {
		texts = append(texts, author.Do(op, s.keys[0], true).Text)
	}
	return texts
}

func (s *spec) resultNames() (names []string) {
	for _, op := range s.model.Operations {
		b := s.bindings[op.Name]
		for _, name := range op.Results {
			_, isRead := b.results[name]
			isRead = isRead || slices.ContainsFunc(b.special, func(c specialCase) bool { return c.results[name] != "" })
			if isRead && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (s *spec) admit(scenario *scenarios.Scenario, request scenarios.Request) error {
	if request.At != "" && s.ask == askAll {
		return textfile.Hintf("leave out \"at "+request.At+"\"", "the clients of this assignment ask all servers")
	}
	if request.At == oldLeader {
		return nil
	}
	return assignment.AtOneOf(scenario, s.front, request)
}

func (s *spec) validate(scenario *scenarios.Scenario) error {
	if scenario.Checkpoint || scenario.Unenforced && !s.layout.FreezesItself {
		return textfile.Hintf("remove it", "%s has no checkpoint, and its servers are not told of a freeze", s.Name.Value)
	}
	for _, role := range s.roles {
		if scenario.Group(role.Name) == nil {
			return textfile.Hintf("add a step such as: Given 3 "+role.Noun+"s", "there is no %s", role.Noun)
		}
	}
	taken := map[int]bool{}
	for _, server := range scenario.Servers {
		offset := numberOf(server.ID)
		if s.layout.Addressing == hosting.BasePort && (offset < 0 || offset > maxOffset || taken[offset]) {
			return textfile.Hintf("it is added to the base port", "server %s needs an id that ends with a number of its own, up to %d", server.ID, maxOffset)
		}
		taken[offset] = true
	}
	if s.resends() {
		return nil
	}
	return assignment.SentOnce(scenario, s.Name.Value)
}

func (s *spec) workload(scenario *scenarios.Scenario, random *rand.Rand) func(int) scenarios.Request {
	author, group := s.model.NewAuthor(s.keys, random), scenario.Group(s.front.Name)
	return func(int) scenarios.Request {
		return s.at(author.Any(), group[random.IntN(len(group))])
	}
}

// at sends a request to a server, if the clients can choose.
func (s *spec) at(request scenarios.Request, id string) scenarios.Request {
	if s.ask == askAll || id == "" {
		return request
	}
	return request.To(id)
}

// readOperation tells a result from an argument of the same name by the operation's form.
func (s *spec) readOperation(fields scenarios.Fields, answered bool) (scenarios.Request, scenarios.Answer, error) {
	op := s.model.Operation(strings.ToLower(fields["op"]))
	if op == nil {
		return scenarios.Request{}, scenarios.Answer{}, textfile.Unknown("op", fields["op"], s.model.Names())
	}
	answer := scenarios.Answer{From: "?", Result: scenarios.Fields{}}
	for _, name := range op.Results {
		value, given := fields[name]
		if answered && given && !slices.Contains(op.Arguments, name) {
			answer.Result[name] = normalResult(value)
		}
	}
	request, err := op.Request(fields)
	return request, answer, err
}

// changesHadChains holds if a majority had each key's first change before that was answered. A later one
// may change nothing, and a read may be answered under a lease, so those need no messages.
func (s *spec) changesHadChains(scenario *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	survivesLoss := s.tolerates(freezes) || s.tolerates(crashes) || s.tolerates(partitions)
	if !s.isLinearizable() || s.of != ofMajority || len(s.roles) > 1 || !survivesLoss {
		return nil
	}
	for _, op := range s.model.FirstChanges(h) {
		finding := chain.Majority(scenario, s.front.Name, op.Call).Answers(scenario, op)
		if finding != nil {
			return finding
		}
	}
	return nil
}
