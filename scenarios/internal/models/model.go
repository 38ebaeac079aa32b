package models

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxWhole keeps the sum of a run's amounts within 64 bits.
const maxWhole = 1e12

var (
	gap      = lazy.MustCompile(`\{(\w+)\}`)
	wellMade = lazy.MustCompile(`^[a-z][a-z_]*( +([^\s{}]+|\{[a-z]\w*\}))*$`)
	// reserved are the other fields of a history's line, and the placeholders of every request.
	reserved = []string{"client", "op", "call", "return", "seq", "repeats", "number", "request_id", "session", "slot", "operation"}
)

// Model is an assignment.Model that has been checked.
type Model struct {
	Name       string
	Operations []*Operation
	// Initial is the assignment's, or "".
	Initial string
	keys    []string
}

// Operation is an assignment.Operation whose form has been read.
type Operation struct {
	assignment.Operation
	Name      string
	Arguments []string
	// IsStale says of a read that it may show an earlier state, and of a change that it may be answered before others have it.
	IsStale bool
	// Suggest, if set, replaces some arguments of a generated request by those that suit the state.
	Suggest    func(state, args fields) fields
	expression *regexp.Regexp
}

// Bug is a panic or an error in a model.
type Bug struct {
	Cause any
}

func (b Bug) Error() string {
	return fmt.Sprint(b.Cause)
}

// Guard runs something that uses a course's model, and returns the model's panic as a Bug.
func Guard(use func()) (err error) {
	defer func() {
		cause := recover()
		if cause != nil {
			err = Bug{cause}
		}
	}()
	use()
	return nil
}

// Unwrap keeps the line of a script's error.
func (b Bug) Unwrap() error {
	err, _ := b.Cause.(error)
	return err
}

// Copy has operations of its own, which an assignment may change.
func (m *Model) Copy() *Model {
	copied := *m
	copied.Operations = nil
	for _, op := range m.Operations {
		copied.Operations = append(copied.Operations, new(*op))
	}
	return &copied
}

// New refuses a model that could never work.
func New(written assignment.Model) (*Model, error) {
	m := &Model{Name: written.Name, keys: written.Keys}
	if written.Name == "" || len(written.Operations) == 0 {
		return nil, errors.New("a model needs a Name and Operations")
	}
	for _, op := range written.Operations {
		name, rest, _ := strings.Cut(op.Form, " ")
		compiled := &Operation{Operation: op, Name: name}
		for _, match := range gap.FindAllStringSubmatch(op.Form, -1) {
			compiled.Arguments = append(compiled.Arguments, match[1])
		}
		isReserved := func(word string) bool { return slices.Contains(reserved, word) }
		switch {
		case !wellMade.MatchString(op.Form) || op.Apply == nil:
			return nil, fmt.Errorf(`the operation %q needs a function to apply, and a form that begins with a word in lower case, such as "add {amount} to {key}"`, op.Form)
		case m.Operation(name) != nil || name == "wait":
			return nil, fmt.Errorf("the model %s cannot have a further operation called %s", m.Name, name)
		case slices.ContainsFunc(slices.Concat(compiled.Arguments, op.Results), isReserved):
			return nil, fmt.Errorf("an argument or a result of %q has one of the reserved names %s", op.Form, textfile.List(reserved, "and"))
		}
		compiled.expression = regexp.MustCompile(`(?i)^(?:` + name + `|` + thirdPerson(name) + `)` + patternOf(rest) + `$`)
		m.Operations = append(m.Operations, compiled)
	}
	return m, nil
}

func patternOf(form string) (expression string) {
	separator := `\s+`
	for word := range strings.FieldsSeq(form) {
		switch {
		case word == "=":
			expression, separator = expression+`\s*=`, `\s*`
			continue
		case gap.MatchString(word):
			expression += separator + `([^\s=;]+)`
		default:
			expression += separator + regexp.QuoteMeta(word)
		}
		separator = `\s+`
	}
	return expression
}

func thirdPerson(verb string) string {
	if slices.ContainsFunc([]string{"s", "x", "z", "ch", "sh"}, func(ending string) bool { return strings.HasSuffix(verb, ending) }) {
		return verb + "es"
	}
	return verb + "s"
}

// Operation finds one by name, or returns nil.
func (m *Model) Operation(name string) *Operation {
	place := slices.IndexFunc(m.Operations, func(op *Operation) bool { return op.Name == name })
	if place < 0 {
		return nil
	}
	return m.Operations[place]
}

// Names lists those of the operations.
func (m *Model) Names() (names []string) {
	for _, op := range m.Operations {
		names = append(names, op.Name)
	}
	return names
}

// Parse reads a request's Text or its Phrase.
func (m *Model) Parse(written string) (scenarios.Request, error) {
	var forms []string
	for _, op := range m.Operations {
		forms = append(forms, gap.ReplaceAllStringFunc(op.Form, func(name string) string { return strings.ToUpper(strings.Trim(name, "{}")) }))
		match := op.expression.FindStringSubmatch(strings.TrimSpace(written))
		if match == nil {
			continue
		}
		args := fields{}
		for i, name := range op.Arguments {
			args[name] = match[i+1]
		}
		return op.Request(args)
	}
	return scenarios.Request{}, textfile.Unknown("operation", written, forms)
}

// Request checks some arguments, and brings them into their usual form.
func (op *Operation) Request(given fields) (scenarios.Request, error) {
	args := fields{}
	for _, name := range op.Arguments {
		args[name] = given[name]
		count, isWhole := number.Whole(given[name])
		switch {
		case given[name] == "":
			return scenarios.Request{}, textfile.Hintf("write "+op.Form, "%s needs its %s", op.Name, name)
		case (name == Value || name == "new") && (strings.EqualFold(given[name], Absent) || strings.Contains(given[name], ",")):
			return scenarios.Request{}, textfile.Hintf(`use one word, without a comma`, "%q cannot be a value", given[name])
		case !IsWhole(name):
		case !isWhole || count < 0 || count > maxWhole:
			return scenarios.Request{}, textfile.Hintf("write digits only, 12 at most", "the %s %q is not a whole number from 0 up", name, given[name])
		default:
			args[name] = text(count)
		}
	}
	filled := gap.ReplaceAllStringFunc(op.Form, func(name string) string { return args[strings.Trim(name, "{}")] })
	return scenarios.Request{Op: op.Name, Args: args, Text: filled}, nil
}

// IsWhole says whether an argument or a result is a whole number in any model.
func IsWhole(name string) bool {
	return slices.Contains([]string{amount, version, position, balance, "length"}, name)
}

// Phrase words a request to follow "client 7".
func Phrase(request scenarios.Request) string {
	return thirdPerson(request.Op) + strings.TrimPrefix(request.Text, request.Op)
}

// IsKey says whether an argument names a key.
func (m *Model) IsKey(argument string) bool {
	return slices.Contains(m.keys, argument)
}

// part names the share of the state that a request works on.
func (m *Model) part(request scenarios.Request) string {
	if len(m.keys) != 1 || slices.ContainsFunc(m.Operations, func(op *Operation) bool { return !slices.Contains(op.Arguments, m.keys[0]) }) {
		return ""
	}
	return request.Args[m.keys[0]]
}

func (m *Model) initial() fields {
	if m.Initial == "" {
		return fields{}
	}
	return fields{Initial: m.Initial}
}

// step leaves the state as it is, and reports false if the operation must wait.
func (m *Model) step(state fields, request scenarios.Request, given fields) (next, results fields, ready bool) {
	op := m.Operation(request.Op)
	if op.Ready != nil && !op.Ready(state, request.Args) {
		return state, nil, false
	}
	next = maps.Clone(state)
	results = op.Apply(next, maps.Clone(request.Args), given)
	return next, results, true
}

// State is that of a service which has served some requests in turn.
type State struct {
	model *Model
	parts map[string]fields
}

// NewState is the state before any request.
func (m *Model) NewState() *State {
	return &State{m, map[string]fields{}}
}

func (s *State) of(request scenarios.Request) fields {
	state := s.parts[s.model.part(request)]
	if state == nil {
		return s.model.initial()
	}
	return state
}

// Try says what a request would do.
func (s *State) Try(request scenarios.Request) (ready, changes bool) {
	next, _, ready := s.model.step(s.of(request), request, nil)
	return ready, !maps.Equal(next, s.of(request))
}

// Serve reports false, and does nothing, if the request must wait or would get another answer than the given one.
func (s *State) Serve(request scenarios.Request, given fields) bool {
	next, results, ready := s.model.step(s.of(request), request, given)
	served := ready && agrees(results, given)
	if served {
		s.parts[s.model.part(request)] = next
	}
	return served
}

// Answer serves a request as a right server would. It reports false if the request must wait.
func (s *State) Answer(request scenarios.Request) (results scenarios.Fields, ready bool) {
	next, results, ready := s.model.step(s.of(request), request, nil)
	s.parts[s.model.part(request)] = next
	return results, ready
}

// agrees compares only the results that the assignment reads from a reply.
func agrees(right, given fields) bool {
	for name, value := range given {
		if right[name] != value {
			return false
		}
	}
	return true
}

// ClosingReads lists the requests that show the state of all the keys of some operations.
func (m *Model) ClosingReads(asked []*scenarios.Operation) []scenarios.Request {
	keys := map[string]bool{}
	for _, op := range asked {
		for name, value := range op.Args {
			if m.IsKey(name) {
				keys[value] = true
			}
		}
	}
	return m.Reads(slices.Sorted(maps.Keys(keys)))
}

// Reads lists the requests that show the state of some keys, and never wait.
func (m *Model) Reads(keys []string) (reads []scenarios.Request) {
	for _, op := range m.Operations {
		var choices []fields
		switch {
		case !op.ReadOnly || op.Ready != nil:
		case op.Arguments == nil:
			choices = []fields{nil}
		case len(op.Arguments) == 1 && m.IsKey(op.Arguments[0]):
			for _, key := range keys {
				choices = append(choices, fields{op.Arguments[0]: key})
			}
		}
		for _, args := range choices {
			request, _ := op.Request(args)
			reads = append(reads, request)
		}
	}
	return reads
}

// FirstChanges lists the answered operations that have changed a part of the state for certain, since nothing else could before their answer.
func (m *Model) FirstChanges(h *scenarios.History) (first []*scenarios.Operation) {
	writers := map[string][]*scenarios.Operation{}
	for _, op := range h.Operations {
		if !m.Operation(op.Op).ReadOnly {
			writers[m.part(op.Request)] = append(writers[m.part(op.Request)], op)
		}
	}
	for _, part := range slices.Sorted(maps.Keys(writers)) {
		op := writers[part][0]
		_, changes := m.NewState().Try(op.Request)
		if changes && !m.Operation(op.Op).IsStale && op.First() != nil && op.First().Flaw == "" && (len(writers[part]) == 1 || writers[part][1].Call > op.First().At) {
			first = append(first, op)
		}
	}
	return first
}
