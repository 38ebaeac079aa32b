package declared

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var hints = map[string]string{
	"contract": "Implement every method of the assignment's .proto file, register its service with your gRPC server, and reply as that file describes.",
	"due": "A client retries until it gets an answer. Check for an election that never ends, a call to a peer that is not retried, and a " +
		"server that waits for a server that is down. In the end, every server must also get every change that was acknowledged.",
	models.Linearizable: "Together, the servers must behave like a single server. A read must see every change that was answered before it, even at a server " +
		"that was frozen, cut off or restarted. A change must take effect once.",
	models.ReadYourWrites:    "Before a server answers a client, it must have all the writes that this client has made.",
	models.MonotonicReads:    "Before a server answers a client, it must have all the writes that this client has seen.",
	models.MonotonicWrites:   "A server applies a client's write only after that client's earlier writes.",
	"written":                "A server may show only what clients have asked for, and each change once.",
	models.WritesFollowReads: "A server applies a client's write only after the writes that this client had seen.",
}

func (s *spec) define(source []byte) *assignment.Assignment {
	promise := s.promise.Rule()
	contract := assignment.Contract{
		Protos: s.protos.Sources, Services: s.services(), Operations: calls.OperationsOf(s.methods()), Source: source,
		Steered: s.isSteered(), AnnouncesFreezes: s.onlyAnnouncesFreezes(), Faults: s.faultKinds(), Hooks: s.hookNames(),
		Summary: s.summary(), Suite: s.suite(), Probes: s.probes(), Fakes: s.fakes, RepeatExplains: s.model.RepeatExplains,
	}
	hasFixedPort := func(r located[role]) bool { return r.Value.Port.Line > 0 }
	contract.SharesAddresses = s.layout.Addressing != hosting.Listed || slices.ContainsFunc(s.Roles, hasFixedPort)
	for _, name := range s.gaps() {
		contract.Placeholders = append(contract.Placeholders, "{"+name+"}")
	}
	return assignment.Define(
		assignment.Core{
			Name: s.Name.Value, Title: s.Title, Roles: s.roles, NewDriver: s.newDriver, Rules: []check.Rule{check.WellFormed, promise, s.model.Guarded(s.changesHadChains)},
			Failures: assignment.Failures{Freezes: s.tolerates(freezes) || s.tolerates(debugFreezes), Crashes: s.tolerates(crashes), Restarts: s.tolerates(restarts)},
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

// methods lists those that the assignment calls. A script is taken to call those that it names.
func (s *spec) methods() []protoreflect.MethodDescriptor {
	called := slices.Concat(slices.Collect(maps.Values(s.bindings)), slices.Collect(maps.Values(s.debugCalls)))
	return slices.DeleteFunc(s.protos.Methods(), func(method protoreflect.MethodDescriptor) bool {
		isNamed := s.scriptFile != nil && strings.Contains(strings.ToLower(s.scriptFile.Text), strings.ToLower(string(method.Name())))
		return !isNamed && !slices.ContainsFunc(called, func(b *binding) bool { return b.method == method })
	})
}

func (s *spec) services() []protoreflect.ServiceDescriptor {
	methods := s.methods()
	return slices.DeleteFunc(slices.Clone(s.protos.Services), func(service protoreflect.ServiceDescriptor) bool {
		return !slices.ContainsFunc(methods, func(method protoreflect.MethodDescriptor) bool {
			return method.Parent().FullName() == service.FullName()
		})
	})
}

func (s *spec) onlyAnnouncesFreezes() bool {
	return s.tolerates(debugFreezes) && !s.tolerates(freezes)
}

// sendsTwice says that a scenario may repeat a client's request. A function's calls would differ the second time.
func (s *spec) sendsTwice() bool {
	return s.resends() && !s.hasFunctions()
}

func (s *spec) faultKinds() []scenarios.FaultKind {
	kinds := []scenarios.FaultKind{scenarios.Slow, scenarios.Yield}
	if s.tolerates(partitions) {
		kinds = append(kinds, scenarios.Partition, scenarios.Hold, scenarios.Defer, scenarios.Cut, scenarios.Drop)
	}
	if s.sendsTwice() {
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

func (s *spec) probes() (texts []string) {
	author, key := s.model.NewAuthor(s.keys, rand.New(rand.NewPCG(1, 1))), s.keys[0]
	for _, op := range s.model.Operations {
		if op.Ready != nil {
			texts = append(texts, author.Change(key).Text)
		}
		texts = append(texts, author.Do(op, key, true).Text)
		if !op.ReadOnly && op.Ready == nil {
			texts = append(texts, author.Refusal(op, key).Text)
		}
	}
	return texts
}

func (s *spec) resultNames() (names []string) {
	for _, op := range s.model.Operations {
		for _, name := range s.bindings[op.Name].shows(op) {
			if !slices.Contains(names, name) {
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
	err := cmp.Or(s.checkPorts(scenario), s.checkVictims(scenario))
	if err == nil && s.script.Function(quorumHook) != nil {
		_, err = s.smallestQuorum(scenario)
	}
	if err != nil || s.sendsTwice() {
		return err
	}
	return assignment.SentOnce(scenario, s.Name.Value)
}

func (s *spec) checkPorts(scenario *scenarios.Scenario) error {
	owners := map[int]string{}
	for _, server := range scenario.Servers {
		port := s.fixedPort(scenario, server)
		if port > 0 && owners[port] != "" {
			return textfile.Hintf("move the roles' ports further apart", "servers %s and %s would both listen on port %d", owners[port], server.ID, port)
		}
		owners[port] = server.ID
	}
	return nil
}

// checkVictims refuses the faults that no right submission has to survive.
func (s *spec) checkVictims(scenario *scenarios.Scenario) error {
	var frozen, down []string
	for _, slot := range scenario.Schedule {
		frozen = append(frozen, slot.Frozen...)
		down = append(down, slot.Crashed...)
	}
	for _, f := range scenario.Faults {
		switch f.Kind {
		case scenarios.Freeze:
			frozen = append(frozen, f.From...)
		case scenarios.Crash:
			down = append(down, f.From...)
		default:
		}
	}
	if frozen != nil && s.onlyAnnouncesFreezes() && !scenario.Unenforced {
		return textfile.Hintf("add the step: Given freezes are announced but not enforced", "in %s a freeze is only a debug call", s.Name.Value)
	}
	for _, id := range slices.Concat(frozen, down) {
		server := scenario.Server(id)
		if server != nil && s.roleNamed(word{Value: server.Role}).NeverFails {
			return textfile.Hintf("choose another server", "a %s never fails", server.Role)
		}
	}
	return nil
}

func (s *spec) workload(scenario *scenarios.Scenario, random *rand.Rand) func(int) scenarios.Request {
	author, group := s.model.NewAuthor(s.keys, random), scenario.Group(s.front.Name)
	examples := s.examples()
	return func(int) scenarios.Request {
		request, _ := s.parse(examples[0])
		// The rules run the model too, and report its bug.
		_ = models.Guard(func() { request = author.Any() })
		return s.at(request, group[random.IntN(len(group))])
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

// needsMajorities says that the servers which clients ask must agree on each change, and that no others can fail.
func (s *spec) needsMajorities() bool {
	mayFail := func(role assignment.Role) bool { return role.Name != s.front.Name && !role.NeverFails }
	return s.isLinearizable() && s.of == ofMajority && !slices.ContainsFunc(s.roles, mayFail)
}

// changesHadChains holds if a majority had each key's first change before that was answered. A later one
// may change nothing, and a read may be answered under a lease, so those need no messages.
func (s *spec) changesHadChains(scenario *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	if !s.needsMajorities() || len(s.faults) == 0 {
		return nil
	}
	for _, op := range s.model.FirstChanges(h) {
		need := chain.Majority(scenario, s.front.Name, op.Call)
		if s.script.Function(quorumHook) != nil {
			smallest, _ := s.smallestQuorum(scenario)
			need.Count = min(need.Count, smallest-(len(scenario.Servers)-len(need.Group)))
		}
		finding := need.Answers(scenario, op)
		if finding != nil {
			return finding
		}
	}
	return nil
}
