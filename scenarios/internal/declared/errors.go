package declared

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/reflect/protoreflect"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// matcher picks out some errors, or some replies.
type matcher func(end hosting.End) bool

// errorClasses has the assignment's lists, and an operation's own, for one method.
type errorClasses struct {
	tryElsewhere, unknown []matcher
	// isStrict says that no other error is allowed.
	isStrict bool
}

// parseMatcher reads "UNAVAILABLE", "UNAVAILABLE: no leader", or a condition on the reply.
func parseMatcher(text string, method protoreflect.MethodDescriptor) (matcher, error) {
	name, _, hasPart := strings.Cut(text, ":")
	name = strings.TrimSpace(name)
	wanted, unknownCode := mapping.ParseStatus(text)
	isStatus := unknownCode == nil
	holds, err := mapping.ParseCondition(text, method.Output(), nil)
	switch {
	case err == nil && !hasPart && name != strings.ToUpper(name), err == nil && !isStatus:
		return func(end hosting.End) bool { return end.Err == nil && holds(end.Reply.ProtoReflect(), nil) }, nil
	case isStatus:
		return func(end hosting.End) bool { return wanted.Matches(end.Err) }, nil
	case !hasPart && statusNamed(method, name) != "":
		return parseMatcher(statusNamed(method, name), method)
	case hasPart || name == strings.ToUpper(name) && !strings.Contains(name, "="):
		return nil, unknownCode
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
		if b.function != nil {
			continue
		}
		for _, condition := range refusals(b.method) {
			field, value, _ := strings.Cut(condition, " = ")
			node := &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{{Value: field}, {Kind: yaml.ScalarNode, Value: value}}}
			reply, _ := mapping.NewTemplate(node, b.method.Output(), nil, s.report).Fill(mapping.Values{})
			end := hosting.End{Reply: reply}
			if b.errors[b.method].classify(end) == hosting.Answered && s.problems == nil && b.specialFor(end) == nil {
				s.fail(s.Operations.Line, "add it to errors: {try_elsewhere: ["+condition+"]}, or to unknown", "a reply to %s with %s would be read as an answer", name, condition)
			}
		}
	}
}

func (s *spec) readErrors() {
	var all []*binding
	for _, name := range slices.Sorted(maps.Keys(s.bindings)) {
		b := s.bindings[name]
		methods := []protoreflect.MethodDescriptor{b.method}
		if b.function != nil {
			methods = s.protos.Methods()
		}
		b.errors = map[protoreflect.MethodDescriptor]*errorClasses{}
		for _, method := range methods {
			b.errors[method] = &errorClasses{}
		}
		s.addErrors(s.Operations.Value[b.name].Value.Errors, b)
		all = append(all, b)
	}
	s.addErrors(s.Errors, all...)
}

// addErrors gives a condition to the methods whose replies have its field.
func (s *spec) addErrors(lists errorLists, bindings ...*binding) {
	for place, node := range slices.Concat(lists.TryElsewhere, lists.Unknown) {
		var failure error
		isUsed := false
		for _, b := range bindings {
			for method, classes := range b.errors {
				matches, err := parseMatcher(textOfItem(node), method)
				switch {
				case err != nil:
					failure = cmp.Or(failure, err)
				case place < len(lists.TryElsewhere):
					classes.tryElsewhere = append(classes.tryElsewhere, matches)
				default:
					classes.unknown = append(classes.unknown, matches)
				}
				isUsed = isUsed || err == nil
			}
		}
		if !isUsed {
			s.report(node.Line, failure)
		}
	}
	for _, b := range bindings {
		for _, classes := range b.errors {
			classes.isStrict = classes.isStrict || lists.Unknown != nil
		}
	}
}

// textOfItem also takes "UNAVAILABLE: no leader" without quotes, which YAML reads as a mapping.
func textOfItem(node yaml.Node) string {
	if node.Kind == yaml.MappingNode && len(node.Content) == 2 {
		return node.Content[0].Value + ": " + node.Content[1].Value
	}
	return node.Value
}

func (b *binding) specialFor(end hosting.End) scenarios.Fields {
	for _, c := range b.special {
		if c.matches(end) {
			return maps.Clone(c.results)
		}
	}
	return nil
}

// classify takes an error that is not allowed for an answer, which has a flaw.
func (c *errorClasses) classify(end hosting.End) hosting.Outcome {
	matches := func(m matcher) bool { return m(end) }
	code := status.Code(end.Err)
	switch {
	case errors.As(end.Err, new(calls.Unfit)):
		return hosting.Answered
	case slices.ContainsFunc(c.tryElsewhere, matches):
		return hosting.Refused
	case slices.ContainsFunc(c.unknown, matches):
		return hosting.Unknown
	case end.Err == nil, code == codes.Unimplemented:
		return hosting.Answered
	// gRPC itself gives these codes, whatever the server's code does.
	case !c.isStrict, code == codes.Unavailable, code == codes.DeadlineExceeded, code == codes.Canceled:
		return hosting.Unknown
	}
	return hosting.Answered
}

// flawOf words an error that was taken for an answer.
func flawOf(method protoreflect.MethodDescriptor, err error) string {
	switch {
	case errors.As(err, new(calls.Unfit)):
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return textfile.Shorten(cause, 200)
	case status.Code(err) == codes.Unimplemented:
		return "it does not implement " + mapping.ShortName(method)
	}
	return fmt.Sprintf("it is the error %s (%s), which the assignment does not allow", status.Code(err), textfile.Shorten(status.Convert(err).Message(), 200))
}
