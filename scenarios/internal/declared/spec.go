package declared

import (
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/internal/number"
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
	// model has only the operations that are mapped, and keys those that generated scenarios use.
	model      *models.Model
	keys       []string
	promises   []string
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

func (s *spec) build(names []string, open func(string) (*textfile.File, error), find func(string) (*models.Model, error)) (*assignment.Assignment, error) {
	var err error
	s.protos, err = mapping.Compile(names, open)
	s.report(s.Proto[0].Line, err)
	model, unknown := find(s.Model.Value)
	s.report(s.Model.Line, unknown)
	s.readServers()
	s.readLaunch()
	if err == nil && unknown == nil {
		s.readClients(*model)
		s.readDebugCalls()
	}
	s.problems.Sort()
	if s.problems.Err() != nil {
		return nil, s.problems
	}
	packed, err := json.Marshal(source{&textfile.File{Name: filepath.Base(s.file.Name), Text: s.file.Text}, names, s.protos.Sources})
	return s.define(packed), err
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
		s.faults = append(s.faults, s.choice(fault, "fault", freezes, crashes, restarts, partitions))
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

func (s *spec) readClients(model models.Model) {
	s.ask = s.choice(s.Clients.Value.Ask, "way to ask", askOne, askLeader, askAll)
	s.timeout, s.within = s.duration(s.Clients.Value.Timeout, defaultTimeout), s.duration(s.Due.Within, defaultWithin)
	model.Initial, s.model = s.Initial.Value, &model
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
}

func (s *spec) readPromises() {
	const sessions = "sessions"
	for _, written := range s.Promise {
		promise := s.choice(written, "promise", append([]string{models.Linearizable, sessions}, models.SessionGuarantees...)...)
		allowed := s.model.SessionOperations()
		isOther := func(name string) bool { return !slices.Contains(allowed, name) }
		switch {
		case promise == models.Linearizable && len(s.Promise) > 1:
			s.fail(written.Line, "keep only linearizable", "linearizable includes all the other promises")
		case promise == models.Linearizable:
		case slices.ContainsFunc(s.model.Names(), isOther):
			s.fail(written.Line, "use only put and get of the key-value model, or write and read of the register model", "session guarantees cannot be checked with these operations")
		case promise == sessions:
			s.promises = append(s.promises, models.SessionGuarantees...)
		default:
			s.promises = append(s.promises, promise)
		}
	}
}

func (s *spec) isLinearizable() bool {
	return s.promises == nil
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
			_, err := s.parse(cmp.Or(author.Do(op, key, false).Text, op.Name))
			if err != nil {
				return err
			}
		}
	}
	return nil
}
