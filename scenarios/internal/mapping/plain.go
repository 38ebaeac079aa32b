package mapping

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"gopkg.in/yaml.v3"
)

// FromPlain makes a message of a script's dicts, lists and values, by the rules of a template without placeholders.
func FromPlain(fields any, message protoreflect.MessageDescriptor) (proto.Message, error) {
	var problem error
	c := compiler{Template: &Template{message: message}, isLiteral: true, report: func(_ int, err error) {
		if problem == nil {
			problem = err
		}
	}}
	c.fill = c.fields(nodeOf(fields), message)
	if problem != nil {
		return nil, problem
	}
	return c.Fill(Values{})
}

func nodeOf(value any) *yaml.Node {
	switch v := value.(type) {
	case nil:
		return &yaml.Node{}
	case map[string]any:
		node := &yaml.Node{Kind: yaml.MappingNode}
		for _, name := range slices.Sorted(maps.Keys(v)) {
			if v[name] != nil {
				node.Content = append(node.Content, nodeOf(name), nodeOf(v[name]))
			}
		}
		return node
	case []any:
		node := &yaml.Node{Kind: yaml.SequenceNode}
		for _, item := range v {
			node.Content = append(node.Content, nodeOf(item))
		}
		return node
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: fmt.Sprint(value)}
}

// ToPlain gives every field of a message. One that can be told from its default is nil if it is not set.
func ToPlain(message protoreflect.Message) map[string]any {
	plain := map[string]any{}
	for i := range message.Descriptor().Fields().Len() {
		field := message.Descriptor().Fields().Get(i)
		name, value := string(field.Name()), message.Get(field)
		switch {
		case field.IsMap():
			entries := map[string]any{}
			for key, entry := range value.Map().Range {
				entries[key.String()] = plainValue(field.MapValue(), entry)
			}
			plain[name] = entries
		case field.IsList():
			items := []any{}
			for j := range value.List().Len() {
				items = append(items, plainValue(field, value.List().Get(j)))
			}
			plain[name] = items
		case field.HasPresence() && !message.Has(field):
			plain[name] = nil
		default:
			plain[name] = plainValue(field, value)
		}
	}
	return plain
}

func plainValue(field protoreflect.FieldDescriptor, value protoreflect.Value) any {
	switch {
	case field.Message() != nil:
		return ToPlain(value.Message())
	case field.Kind() == protoreflect.BoolKind:
		return value.Bool()
	case !IsNumber(field):
		return formatScalar(field, value)
	}
	whole, err := strconv.ParseInt(formatScalar(field, value), 10, 64)
	if err == nil {
		return whole
	}
	fraction, _ := strconv.ParseFloat(formatScalar(field, value), 64)
	return fraction
}
