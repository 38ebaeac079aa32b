package declared

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/internal/script"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	defaultWithin  = 10 * time.Second
	defaultTimeout = 2 * time.Second
	longestWait    = 2 * time.Minute
	// maxCount leaves room for the ids of several roles.
	maxCount = 9

	askOne, askLeader, askAll      = "one", "leader", "all"
	ofMajority, ofAll, ofSurvivors = "majority", "all", "survivors"

	freezes, crashes, restarts, partitions = "freeze", "crash", "restart", "partition"
	// debugFreezes are only a debug call, and leave the links alone.
	debugFreezes = "debug-freeze"
)

var (
	wellNamed  = lazy.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`)
	wellPrefix = lazy.MustCompile(`^(\pL[\pL_-]{0,19})?$`)
)

// spec is a document that has been checked.
type spec struct {
	document
	file     *textfile.File
	problems textfile.Problems

	protos *mapping.Protos
	// script is nil if there is no scriptFile.
	scriptFile *textfile.File
	script     *script.Script
	// quorums remembers what the script has said of some servers.
	quorums sync.Map
	// model has only the operations that are mapped, and keys those that generated scenarios use.
	model      *models.Model
	keys       []string
	promise    models.Promise
	roles      []assignment.Role
	front      assignment.Role
	layout     hosting.Layout
	faults     []string
	bindings   map[string]*binding
	debugCalls map[string]*binding

	ask, of         string
	timeout, within time.Duration
	// absent is how the servers write that there is no value.
	absent string
}

func newSpec(file *textfile.File) (*spec, error) {
	s := &spec{file: file}
	s.problems = yamlfile.Decode(file, &s.document)
	if s.problems == nil && s.Proto == nil {
		s.fail(1, "add proto: with the course's .proto file; boneyard init assignment writes a draft of the whole file", "the assignment has no contract")
	}
	return s, s.problems.Err()
}

func (s *spec) report(line int, err error) {
	s.problems.Add(s.file, max(1, line), err)
}

func (s *spec) fail(line int, hint, format string, args ...any) {
	s.report(line, textfile.Hintf(hint, format, args...))
}

// choice gives the first of some words if none is written.
func (s *spec) choice(written word, what string, known ...string) string {
	text := strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimSpace(written.Value)))
	if slices.Contains(known, text) {
		return text
	}
	if written.Line > 0 {
		s.report(written.Line, textfile.Unknown(what, written.Value, known))
	}
	return known[0]
}

func (s *spec) duration(written word, usual time.Duration) time.Duration {
	length, err := time.ParseDuration(strings.ReplaceAll(written.Value, " ", ""))
	if err == nil && length >= time.Millisecond && length <= longestWait {
		return length
	}
	if written.Line > 0 {
		s.fail(written.Line, "write it as 10s or 500ms", "%q is not a time of up to %v", written.Value, longestWait)
	}
	return usual
}

func (s *spec) build(names []string, open func(string) (*textfile.File, error), find func(string) (*models.Model, error)) (a *assignment.Assignment, err error) {
	s.protos, err = mapping.Compile(names, open)
	s.report(s.Proto[0].Line, err)
	model, unknown := s.readModel(find)
	s.report(s.Model.Line, unknown)
	s.readServers()
	s.readLaunch()
	// Reading draws requests, and so runs the model.
	bug := models.Guard(func() {
		if err == nil && unknown == nil {
			s.readClients(model.Copy())
			s.readDebugCalls()
		}
		if s.problems.Err() == nil {
			a = s.define(s.pack(names))
		}
	})
	s.report(s.Model.Line, bug)
	s.problems.Sort()
	if s.problems.Err() != nil {
		return nil, s.problems
	}
	return a, nil
}

func (s *spec) readServers() {
	s.Name.Value = strings.ToLower(s.Name.Value)
	if !wellNamed.MatchString(s.Name.Value) {
		s.fail(s.Name.Line, "write one word, as in name: store", "the assignment needs a name for its tag and its manifests")
	}
	if s.Roles == nil {
		s.Roles = []located[role]{{Value: role{Name: "server"}}}
	}
	for _, r := range s.Roles {
		s.addRole(r.Value, r.Line)
	}
	s.front = s.roles[0]
	if s.Clients.Value.Role.Line > 0 {
		s.front = s.roleNamed(s.Clients.Value.Role)
	}
	s.faults = []string{freezes, crashes, partitions}
	if s.Faults.Line > 0 {
		s.faults = []string{}
	}
	for _, fault := range s.Faults.Value {
		fault.Value = cmp.Or(map[string]string{"pause": freezes, "kill": crashes}[strings.ToLower(fault.Value)], fault.Value)
		s.faults = append(s.faults, s.choice(fault, "fault", freezes, debugFreezes, crashes, restarts, partitions))
	}
	if s.tolerates(restarts) {
		s.faults = append(s.faults, crashes)
	}
}

func (s *spec) tolerates(fault string) bool {
	return slices.Contains(s.faults, fault)
}

func (s *spec) addRole(r role, line int) {
	added := assignment.Role{Name: strings.ToLower(r.Name), Prefix: r.Prefix, FromZero: r.First != nil && *r.First == 0, Sizes: r.Count}
	added.NeverFails = r.NeverFails
	if r.Port.Line > 0 {
		s.report(r.Port.Line, hosting.CheckPort(r.Port.Value))
	}
	added.Noun, added.Word = strings.ReplaceAll(added.Name, "_", " "), added.Name
	if added.Sizes == nil {
		added.Sizes = []int{3}
	}
	clashes := func(other assignment.Role) bool {
		return other.Name == added.Name || other.Prefix == added.Prefix && other.FromZero != added.FromZero
	}
	switch {
	case !wellNamed.MatchString(added.Name) || added.Name == runner.ClientRole:
		s.fail(line, "write one word such as server; Boneyard plays the clients", "%q cannot be the name of a role", r.Name)
	case slices.ContainsFunc(s.roles, clashes):
		s.fail(line, "roles need different names, and roles with the same prefix must start at the same number", "the role %s clashes with an earlier one", r.Name)
	case !wellPrefix.MatchString(r.Prefix):
		s.fail(line, "use letters, as in prefix: node", "%q cannot come before the number in an id", r.Prefix)
	case r.First != nil && *r.First != 0 && *r.First != 1:
		s.fail(line, "write first: 0 or first: 1", "ids cannot start at %d", *r.First)
	case len(added.Sizes) == 0 || slices.Min(added.Sizes) < 1 || slices.Max(added.Sizes) > maxCount:
		s.fail(line, "write count: 3 or count: [3, 5]", "a count must be from 1 to %d", maxCount)
	}
	s.roles = append(s.roles, added)
}

func (s *spec) roleNamed(name word) assignment.Role {
	var names []string
	for _, r := range s.roles {
		if strings.EqualFold(r.Name, name.Value) {
			return r
		}
		names = append(names, r.Name)
	}
	s.report(name.Line, textfile.Unknown("role", name.Value, names))
	return s.roles[0]
}

func (s *spec) readClients(model *models.Model) {
	s.ask = s.choice(s.Clients.Value.Ask, "way to ask", askOne, askLeader, askAll)
	s.timeout, s.within = s.duration(s.Clients.Value.Timeout, defaultTimeout), s.duration(s.Due.Within, defaultWithin)
	s.model = model
	s.model.Initial = s.Initial.Value
	s.readOperations()
	s.readPromises()
	conditions := []string{ofMajority, ofAll, ofSurvivors}
	if !s.isLinearizable() {
		conditions = []string{ofAll, ofMajority, ofSurvivors}
	}
	s.of = s.choice(s.Due.Of, "condition", conditions...)
	_, isWhole := number.Whole(cmp.Or(s.Initial.Value, "0"))
	if !isWhole && model.Name == "bank" {
		s.fail(s.Initial.Line, "write digits only", "%q is not a balance", s.Initial.Value)
	}
	if s.of == ofMajority && len(s.faults) > 0 && len(s.roles) == 1 && slices.Equal(s.front.Sizes, []int{2}) {
		s.fail(s.Roles[0].Line, "use 3 servers, or due: {of: survivors} or {of: all}", "two servers have no majority after any fault, so no answer would be due")
	}
	if s.problems == nil {
		s.readKeys()
	}
	if s.problems == nil && s.promise.IsWeak() && !s.model.HasRegisters() {
		s.checkSums()
	}
	// A read that waits for a change shows by its answer that the change has come.
	if s.problems == nil && s.promise.Lags() && s.model.Reads(s.keys) == nil && !s.hasWaits() {
		s.fail(s.Operations.Line, "map a read that has no argument, or only {key} or {account}", "reads may be stale, and none could show that the servers agree in the end")
	}
}

func (s *spec) readPromises() {
	const sessions = "sessions"
	s.promise.Model = s.model
	for _, written := range s.Promise {
		promise := s.choice(written, "promise", append([]string{models.Linearizable, models.Eventual, sessions}, models.SessionGuarantees...)...)
		switch {
		case promise == models.Linearizable && len(s.Promise) > 1:
			s.fail(written.Line, "keep only linearizable", "linearizable includes all the other promises")
		case promise == models.Linearizable:
		case !s.model.HasRegisters() && promise != models.Eventual && promise != models.ReadYourWrites:
			s.fail(written.Line, "use eventual or read-your-writes, or else only put and get of the key-value model, or write and read of the register model",
				"these session guarantees cannot be checked with these operations")
		case promise == sessions:
			s.promise.Guarantees = append(s.promise.Guarantees, models.SessionGuarantees...)
		default:
			s.promise.Guarantees = append(s.promise.Guarantees, promise)
		}
	}
	isFreshRead := func(op *models.Operation) bool { return op.ReadOnly && !op.IsStale }
	for _, op := range s.model.Operations {
		line := s.Operations.Value[s.bindings[op.Name].name].Line
		switch {
		case !op.IsStale:
		case s.promise.IsWeak():
			s.fail(line, "remove it", "stale: is only for the promise linearizable, since all others allow stale reads")
		case !op.ReadOnly && slices.ContainsFunc(s.model.Operations, isFreshRead):
			s.fail(line, "add stale: true to every read", "%s may be answered early, so no read can be sure to show it", op.Name)
		}
	}
}

func (s *spec) checkSums() {
	pair := s.model.OrderMatters(s.keys)
	telling := slices.IndexFunc(s.model.Operations, func(op *models.Operation) bool { return !op.ReadOnly && len(s.bindings[op.Name].shows(op)) > 0 })
	switch {
	case telling >= 0:
		s.fail(s.Promise[0].Line, "leave out its results, or use linearizable with stale: true on the reads",
			"under a weak promise the results of %s cannot be checked", s.model.Operations[telling].Name)
	case pair != nil:
		s.fail(s.Promise[0].Line, "use linearizable, with stale: true on the reads",
			"a weak promise needs changes whose order does not matter, and that of %q and %q does", pair[0].Text, pair[1].Text)
	}
}

func (s *spec) isLinearizable() bool {
	return !s.promise.IsWeak()
}

// readKeys takes letters, or numbers if the contract needs them.
func (s *spec) readKeys() {
	choices, line := [][]string{{"x", "y", "z"}, {"1", "2", "3"}}, s.Operations.Line
	if len(s.Keys) > 0 {
		choices, line = [][]string{nil}, s.Keys[0].Line
	}
	for _, key := range s.Keys {
		choices[0] = append(choices[0], key.Value)
	}
	var err error
	for _, s.keys = range choices {
		err = s.tryOperations()
		if err == nil {
			return
		}
	}
	s.report(line, err)
}

func (s *spec) tryOperations() error {
	author := s.model.NewAuthor(s.keys, rand.New(rand.NewPCG(1, 1)))
	for _, key := range s.keys {
		for _, op := range s.model.Operations {
			_, err := s.parse(author.Do(op, key, false).Text)
			if err != nil {
				return err
			}
		}
	}
	return nil
}
