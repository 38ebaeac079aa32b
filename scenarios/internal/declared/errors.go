package declared

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// anyCode stands for every status.
const anyCode = "any"

// matcher picks out some errors, or some replies.
type matcher func(end hosting.End) bool

func codeNames() (names []string) {
	wordBreak := regexp.MustCompile(`([a-z])([A-Z])`)
	for code := codes.Canceled; code <= codes.Unauthenticated; code++ {
		names = append(names, strings.ToUpper(wordBreak.ReplaceAllString(code.String(), "${1}_$2")))
	}
	names[0] = "CANCELLED"
	return names
}

// parseMatcher reads "UNAVAILABLE", "UNAVAILABLE: no leader", or a condition on the reply.
func parseMatcher(text string, method protoreflect.MethodDescriptor) (matcher, error) {
	name, part, hasPart := strings.Cut(text, ":")
	name, part = strings.TrimSpace(name), strings.ToLower(strings.TrimSpace(part))
	place := slices.IndexFunc(codeNames(), func(known string) bool { return mapping.Plain(known) == mapping.Plain(name) })
	holds, err := mapping.ParseCondition(text, method.Output(), nil)
	switch {
	case err == nil && !hasPart && name != strings.ToUpper(name), err == nil && place < 0:
		return func(end hosting.End) bool { return end.Err == nil && holds(end.Reply.ProtoReflect(), nil) }, nil
	case place >= 0 || strings.EqualFold(name, anyCode):
		return func(end hosting.End) bool {
			s := status.Convert(end.Err)
			return end.Err != nil && (place < 0 || s.Code() == codes.Canceled+codes.Code(place)) && strings.Contains(strings.ToLower(s.Message()), part)
		}, nil
	case !hasPart && statusNamed(method, name) != "":
		return parseMatcher(statusNamed(method, name), method)
	case hasPart || name == strings.ToUpper(name) && !strings.Contains(name, "="):
		return nil, textfile.Unknown("status code", name, codeNames())
	}
	return nil, err
}

// statuses lists a condition for each value of the enums in a method's reply, and for each of its flags.
func statuses(method protoreflect.MethodDescriptor) (conditions []string) {
	for i := range method.Output().Fields().Len() {
		field := method.Output().Fields().Get(i)
		switch {
		case field.IsList():
		case field.Kind() == protoreflect.BoolKind:
			conditions = append(conditions, string(field.Name())+" = true")
		case field.Enum() != nil:
			for j := range field.Enum().Values().Len() {
				conditions = append(conditions, fmt.Sprint(field.Name(), " = ", field.Enum().Values().Get(j).Name()))
			}
		}
	}
	return conditions
}

// statusNamed gives the condition for the name of an enum's value, or "".
func statusNamed(method protoreflect.MethodDescriptor, name string) string {
	for _, condition := range statuses(method) {
		if strings.HasSuffix(condition, " = "+name) {
			return condition
		}
	}
	return ""
}

var refusal = lazy.MustCompile(`(not|no|wrong)(leader|primary|master)|redirect`)

// refusals lists the statuses that say by their names that a server is not the one to ask.
func refusals(method protoreflect.MethodDescriptor) []string {
	return slices.DeleteFunc(statuses(method), func(condition string) bool { return !refusal.MatchString(mapping.Plain(condition)) })
}

// checkRefusals keeps a refusal from being read as a result, which would fail correct work.
func (s *spec) checkRefusals() {
	for _, name := range slices.Sorted(maps.Keys(s.bindings)) {
		b := s.bindings[name]
		for _, condition := range refusals(b.method) {
			field, value, _ := strings.Cut(condition, " = ")
			node := &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{{Value: field}, {Kind: yaml.ScalarNode, Value: value}}}
			reply, _ := mapping.NewTemplate(node, b.method.Output(), nil, s.report).Fill(mapping.Values{})
			end := hosting.End{Reply: reply}
			outcome, _ := s.outcome(scenarios.Request{Op: name}, end)
			if outcome == hosting.Answered && s.problems == nil && !slices.ContainsFunc(b.special, func(c specialCase) bool { return c.matches(end) }) {
				s.fail(s.Operations.Line, "add it to errors: {try_elsewhere: ["+condition+"]}, or to unknown", "a reply to %s with %s would be read as an answer", name, condition)
			}
		}
	}
}

func (s *spec) readErrors() {
	for _, node := range s.Errors.TryElsewhere {
		s.addMatcher(node, func(b *binding) *[]matcher { return &b.tryElsewhere })
	}
	for _, node := range s.Errors.Unknown {
		s.addMatcher(node, func(b *binding) *[]matcher { return &b.unknown })
	}
}

// addMatcher gives a condition to the operations whose replies have its field.
func (s *spec) addMatcher(node yaml.Node, listOf func(*binding) *[]matcher) {
	text := node.Value
	// YAML reads "UNAVAILABLE: no leader" as a mapping.
	if node.Kind == yaml.MappingNode && len(node.Content) == 2 {
		text = node.Content[0].Value + ": " + node.Content[1].Value
	}
	var failures []error
	for _, name := range slices.Sorted(maps.Keys(s.bindings)) {
		matches, err := parseMatcher(text, s.bindings[name].method)
		if err != nil {
			failures = append(failures, err)
			continue
		}
		list := listOf(s.bindings[name])
		*list = append(*list, matches)
	}
	if failures != nil && len(failures) == len(s.bindings) {
		s.report(node.Line, failures[0])
	}
}

// outcome says how an attempt ended.
func (s *spec) outcome(request scenarios.Request, end hosting.End) (hosting.Outcome, scenarios.Answer) {
	b := s.bindings[request.Op]
	matches := func(m matcher) bool { return m(end) }
	special := slices.IndexFunc(b.special, func(c specialCase) bool { return c.matches(end) })
	code := status.Code(end.Err)
	switch {
	case special >= 0:
		return hosting.Answered, scenarios.Answer{Result: maps.Clone(b.special[special].results)}
	case slices.ContainsFunc(b.tryElsewhere, matches):
		return hosting.Refused, scenarios.Answer{}
	case slices.ContainsFunc(b.unknown, matches):
		return hosting.Unknown, scenarios.Answer{}
	case end.Err == nil:
		return hosting.Answered, s.results(b, request, end.Reply.ProtoReflect())
	case code == codes.Unimplemented:
		return hosting.Answered, scenarios.Answer{Flaw: "it does not implement " + mapping.ShortName(b.method)}
	// gRPC itself gives these codes, whatever the server's code does.
	case s.Errors.Unknown == nil, code == codes.Unavailable, code == codes.DeadlineExceeded, code == codes.Canceled:
		return hosting.Unknown, scenarios.Answer{}
	}
	flaw := fmt.Sprintf("it is the error %s (%s), which the assignment does not allow", code, textfile.Shorten(status.Convert(end.Err).Message(), 200))
	return hosting.Answered, scenarios.Answer{Flaw: flaw}
}
