package declared

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/internal/script"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// These stand for the client in any request.
const clientGap, numberGap, requestIDGap = "client", "number", "request_id"

// binding is one operation, or one debug call, in the terms of the contract.
type binding struct {
	// name is as the YAML spells it.
	name string
	// function, if set, makes the calls. Then only errors is set beside it.
	function *script.Function
	method   protoreflect.MethodDescriptor
	request  *mapping.Template
	results  map[string]mapping.Expression
	// session finds what the client sends back, if the reply has that.
	session mapping.FieldPath
	// special gives the results for some errors and replies, in place of those above.
	special []specialCase
	// errors has those of each method that it may call.
	errors map[protoreflect.MethodDescriptor]*errorClasses
}

// shows lists the results that it reads, of those that its operation has.
func (b *binding) shows(op *models.Operation) []string {
	return slices.DeleteFunc(slices.Clone(op.Results), func(name string) bool {
		_, isRead := b.results[name]
		return !isRead && b.function == nil && !slices.ContainsFunc(b.special, func(c specialCase) bool { return c.results[name] != "" })
	})
}

func (b *binding) sends(placeholder string) bool {
	return b.function != nil || slices.Contains(b.request.Uses, placeholder)
}

type specialCase struct {
	matches matcher
	results scenarios.Fields
}

func (s *spec) bind(written call, line int, placeholders []string) *binding {
	method, err := s.protos.Method(written.Call.Value)
	if err != nil {
		s.report(cmp.Or(written.Call.Line, line), err)
		return nil
	}
	return &binding{method: method, request: mapping.NewTemplate(&written.Request, method.Input(), placeholders, s.report), results: map[string]mapping.Expression{}}
}

func (s *spec) readOperations() {
	written := s.Operations.Value
	s.bindings = map[string]*binding{}
	for _, name := range slices.Sorted(maps.Keys(written)) {
		op := s.model.Operation(strings.ToLower(name))
		if op == nil {
			s.report(written[name].Line, s.unknownOperation(name))
			continue
		}
		op.IsStale = written[name].Value.Stale.Value
		b := s.bindOperation(op, written[name].Value, written[name].Line)
		if b != nil {
			b.name = name
			s.bindings[op.Name] = b
		}
	}
	known := textfile.List(s.model.Names(), "and")
	s.model.Operations = slices.DeleteFunc(slices.Clone(s.model.Operations), func(op *models.Operation) bool { return s.bindings[op.Name] == nil })
	changes := slices.ContainsFunc(s.model.Operations, func(op *models.Operation) bool { return !op.ReadOnly })
	shows := slices.ContainsFunc(s.model.Operations, func(op *models.Operation) bool { return len(s.bindings[op.Name].shows(op)) > 0 })
	if s.problems == nil && (!changes || !shows) {
		s.fail(s.Operations.Line, "map one that changes the state and one whose reply shows it; the model has "+known+". If none fits, write a model in a script",
			"these operations could never show a bug")
	}
	s.readErrors()
	s.checkRefusals()
	s.checkSessions()
	s.absent = s.Absent.Value
	for _, b := range s.bindings {
		if b.results[models.Value].IsNumber && s.Absent.Line == 0 && s.model.Name != scriptModel {
			s.absent = "0"
		}
	}
}

func (s *spec) bindOperation(op *models.Operation, written call, line int) *binding {
	if written.Function.Line > 0 {
		return s.bindFunction(written)
	}
	b := s.bind(written, line, append([]string{clientGap, numberGap, requestIDGap, mapping.Session}, op.Arguments...))
	if b != nil {
		s.readReply(b, op, written)
		s.checkBinding(b, op, line)
	}
	return b
}

func (s *spec) unknownOperation(name string) error {
	var forms []string
	for _, op := range s.model.Operations {
		forms = append(forms, op.Form)
	}
	return textfile.Hintf("its name is the first word of one of these: "+strings.Join(forms, "; "), "unknown operation %q of the model %s", name, s.model.Name)
}

func (s *spec) readReply(b *binding, op *models.Operation, written call) {
	var err error
	for name, text := range written.Reply {
		switch {
		case name == mapping.Session:
			b.session, err = mapping.ParsePath(text.Value, b.method.Output(), nil)
		case !slices.Contains(op.Results, name):
			err = textfile.Unknown("result of "+op.Name, name, op.Results)
		default:
			b.results[name], err = mapping.ParseExpression(text.Value, b.method.Output(), op.Arguments)
		}
		if err == nil && name == "ok" && !b.results[name].IsTruth {
			err = textfile.Hintf(`write a condition, such as "`+text.Value+` = OK"`, "ok is true or false, and %s is not", text.Value)
		}
		s.report(text.Line, err)
	}
	for _, condition := range slices.Sorted(maps.Keys(written.When)) {
		special, line := specialCase{results: scenarios.Fields{}}, written.Call.Line
		for name, value := range written.When[condition] {
			special.results[name], line = normalResult(value.Value), value.Line
			if !slices.Contains(op.Results, name) {
				s.report(line, textfile.Unknown("result of "+op.Name, name, op.Results))
			}
		}
		special.matches, err = parseMatcher(condition, b.method)
		s.report(line, err)
		b.special = append(b.special, special)
	}
}

func (s *spec) checkBinding(b *binding, op *models.Operation, line int) {
	uses := b.sends
	for _, name := range op.Arguments {
		hint := `put "{` + name + `}" into a field of its request`
		switch {
		case uses(name), s.problems != nil:
		case !s.model.IsKey(name):
			s.fail(line, hint, "%s does not send {%s}", op.Name, name)
		case len(s.Keys) != 1:
			s.fail(line, hint+", or write keys: [x] if the service has only one", "%s does not send {%s}", op.Name, name)
		}
	}
	switch {
	case op.ReadOnly && len(b.results) == 0 && s.problems == nil:
		s.fail(line, "add reply: with "+textfile.List(op.Results, "or"), "%s reads nothing from its reply", op.Name)
	case s.resends() && !op.ReadOnly && !uses(requestIDGap) && (!uses(clientGap) || !uses(numberGap)):
		s.fail(line, `send "{request_id}", or both "{client}" and "{number}"`, "%s may arrive more than once, so it needs an id", op.Name)
	}
}

// resends says that servers know a repeated request by its id.
func (s *spec) resends() bool {
	return s.Clients.Value.Resend.Value || s.ask == askAll
}

func (s *spec) checkSessions() {
	for name, taker := range s.bindings {
		if taker.function != nil {
			continue
		}
		given := false
		for _, giver := range s.bindings {
			given = given || giver.session != nil
			if taker.request.SessionField != nil && giver.session != nil && !mapping.Fits(giver.session.Field(), taker.request.SessionField) {
				s.fail(s.Operations.Line, "use fields of one type", "the session from %s does not fit into the request of %s", giver.session.Field().Name(), name)
			}
		}
		if taker.request.SessionField != nil && !given {
			s.fail(s.Operations.Line, "add session: to a reply", "%s sends a session, but no reply gives one", name)
		}
	}
}

// parse also refuses a request that the contract cannot carry.
func (s *spec) parse(text string) (scenarios.Request, error) {
	request, err := s.model.Parse(text)
	if err != nil {
		return request, err
	}
	if s.absent != "" && (request.Args[models.Value] == s.absent || request.Args["new"] == s.absent) {
		return request, textfile.Hintf("use another value", "in this assignment %s means that there is no value", s.absent)
	}
	b := s.bindings[request.Op]
	for name, value := range request.Args {
		if !b.sends(name) && value != s.Keys[0].Value {
			return request, textfile.Hintf("write "+s.Keys[0].Value, "this service has only one %s", name)
		}
	}
	if b.function == nil {
		_, err = b.request.Fill(s.values(request, identity{name: "A", place: 1, number: 1}, 1))
	}
	return request, err
}

// identity is a client as the servers know it.
type identity struct {
	// name goes into a field of text, and number into one of numbers.
	name   string
	number int64
	// place counts the scenario's clients from 1.
	place int
}

func (i identity) requestID(count int) int {
	// This keeps an id within 32 bits.
	const clientsPerNumber = 1000
	return count*clientsPerNumber + i.place
}

func (s *spec) values(request scenarios.Request, client identity, count int) mapping.Values {
	texts := scenarios.Fields{clientGap: client.name, numberGap: strconv.Itoa(count), requestIDGap: strconv.Itoa(client.requestID(count))}
	for name, value := range request.Args {
		if name == "old" && strings.EqualFold(value, models.Absent) {
			value = s.absent
		}
		texts[name] = value
	}
	return mapping.Values{Texts: texts, Numbers: scenarios.Fields{clientGap: strconv.FormatInt(client.number, 10)}}
}

func (b *binding) read(request scenarios.Request, reply protoreflect.Message) scenarios.Fields {
	texts := scenarios.Fields{}
	for name, expression := range b.results {
		texts[name] = expression.Read(reply, request.Args)
	}
	return texts
}

// answerOf gives a flaw for what cannot be a result.
func (s *spec) answerOf(texts scenarios.Fields) (answer scenarios.Answer) {
	answer.Result = scenarios.Fields{}
	for name, text := range texts {
		whole, isWhole := number.Whole(cmp.Or(text, "0"))
		switch {
		case name == models.Value && (text == "" || text == s.absent):
			text = models.Absent
		case models.IsWhole(name) && isWhole:
			text = strconv.FormatInt(whole, 10)
		case models.IsWhole(name):
			answer.Flaw = fmt.Sprintf("its %s is %q, which is not a whole number", name, textfile.Shorten(text, 40))
		}
		answer.Result[name] = text
	}
	return answer
}

func normalResult(text string) string {
	text = strings.TrimSpace(text)
	if slices.Contains([]string{"true", "false", models.Absent}, strings.ToLower(text)) {
		return strings.ToLower(text)
	}
	return text
}
