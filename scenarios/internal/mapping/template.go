package mapping

import (
	"cmp"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Session is the placeholder for what an earlier reply gave a client to send back.
const Session = "session"

var placeholder = lazy.MustCompile(`\{(\w+)\}`)

// Values fill a template's placeholders.
type Values struct {
	Texts scenarios.Fields
	// Numbers, where it has a name, takes the place of Texts in a field that holds numbers.
	Numbers scenarios.Fields
	// Session is not valid until a reply has given one.
	Session protoreflect.Value
}

func (v Values) fill(text string, field protoreflect.FieldDescriptor) string {
	return placeholder.ReplaceAllStringFunc(text, func(gap string) string {
		name := strings.Trim(gap, "{}")
		if IsNumber(field) && v.Numbers[name] != "" {
			return v.Numbers[name]
		}
		return v.Texts[name]
	})
}

// Template is a request with placeholders.
type Template struct {
	// Uses lists the placeholders in it, and SessionField is the field that has Session.
	Uses         []string
	SessionField protoreflect.FieldDescriptor

	message protoreflect.MessageDescriptor
	fill    setter
}

type (
	setter func(protoreflect.Message, Values) error
	// maker gets an empty value, which it needs for a message.
	maker func(empty protoreflect.Value, v Values) (protoreflect.Value, error)
)

type compiler struct {
	*Template
	known  []string
	report func(line int, err error)
	// isLiteral takes braces for text.
	isLiteral bool
}

// NewTemplate reads YAML that has the shape of the message. It reports each mistake at its line.
func NewTemplate(node *yaml.Node, message protoreflect.MessageDescriptor, placeholders []string, report func(line int, err error)) *Template {
	c := compiler{Template: &Template{message: message}, known: placeholders, report: report}
	c.fill = c.fields(node, message)
	return c.Template
}

// Fill fails if a value does not fit its field, or if a required field has none.
func (t *Template) Fill(values Values) (proto.Message, error) {
	message := dynamicpb.NewMessage(t.message)
	err := t.fill(message, values)
	if err != nil {
		return message, err
	}
	err = proto.CheckInitialized(message)
	if err != nil {
		return message, textfile.Hintf("give it a value in the request", "%s", strings.TrimLeft(strings.TrimPrefix(err.Error(), "proto:"), " \u00a0"))
	}
	return message, nil
}

// textOf also takes {key} without quotes, which YAML reads as a mapping.
func textOf(node *yaml.Node) (text string, isText bool) {
	if node.Kind == yaml.MappingNode && node.Style == yaml.FlowStyle && len(node.Content) == 2 && node.Content[1].ShortTag() == "!!null" {
		return "{" + node.Content[0].Value + "}", true
	}
	return node.Value, node.Kind == yaml.ScalarNode
}

func resolved(node *yaml.Node) *yaml.Node {
	return cmp.Or(node.Alias, node)
}

func (c compiler) fields(node *yaml.Node, message protoreflect.MessageDescriptor) setter {
	node = resolved(node)
	_, isText := textOf(node)
	if !node.IsZero() && node.ShortTag() != "!!null" && (isText || node.Kind != yaml.MappingNode) {
		c.report(node.Line, textfile.Hintf("write {field: value}, with some of: "+strings.Join(fieldNames(message), ", "), "%s is a message", message.Name()))
		return func(protoreflect.Message, Values) error { return nil }
	}
	var setters []setter
	for pair := range slices.Chunk(node.Content, 2) {
		name, value := pair[0].Value, resolved(pair[1])
		first, rest, isPath := strings.Cut(name, ".")
		if isPath {
			value = &yaml.Node{Kind: yaml.MappingNode, Line: pair[0].Line, Content: []*yaml.Node{{Kind: yaml.ScalarNode, Value: rest, Line: pair[0].Line}, value}}
		}
		field, err := fieldOf(message, first)
		c.report(pair[0].Line, err)
		if err == nil {
			setters = append(setters, c.field(value, field))
		}
	}
	return func(m protoreflect.Message, v Values) (err error) {
		for i := 0; i < len(setters) && err == nil; i++ {
			err = setters[i](m, v)
		}
		return err
	}
}

func (c compiler) field(node *yaml.Node, field protoreflect.FieldDescriptor) setter {
	text, _ := textOf(node)
	switch {
	case text == "{"+Session+"}" && slices.Contains(c.known, Session):
		c.SessionField = field
		return func(m protoreflect.Message, v Values) error { return setSession(m, field, v.Session) }
	case field.IsMap():
		return c.entries(node, field)
	case field.IsList():
		return c.items(node, field)
	}
	makeValue := c.single(node, field)
	return func(m protoreflect.Message, v Values) error {
		var empty protoreflect.Value
		if field.Message() != nil {
			empty = m.Mutable(field)
		}
		value, err := makeValue(empty, v)
		if err == nil {
			m.Set(field, value)
		}
		return err
	}
}

// setSession copies lists and maps item by item, since those of two fields have different types.
func setSession(m protoreflect.Message, field protoreflect.FieldDescriptor, session protoreflect.Value) error {
	switch {
	case !session.IsValid():
	case field.IsMap():
		session.Map().Range(func(key protoreflect.MapKey, value protoreflect.Value) bool {
			m.Mutable(field).Map().Set(key, value)
			return true
		})
	case field.IsList():
		for i := range session.List().Len() {
			m.Mutable(field).List().Append(session.List().Get(i))
		}
	case field.Message() == nil || session.Message().IsValid():
		m.Set(field, session)
	}
	return nil
}

func (c compiler) items(node *yaml.Node, field protoreflect.FieldDescriptor) setter {
	nodes := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		nodes = node.Content
	}
	var makers []maker
	for _, item := range nodes {
		makers = append(makers, c.single(resolved(item), field))
	}
	return func(m protoreflect.Message, v Values) error {
		list := m.Mutable(field).List()
		for _, makeItem := range makers {
			item, err := makeItem(list.NewElement(), v)
			if err != nil {
				return err
			}
			list.Append(item)
		}
		return nil
	}
}

func (c compiler) entries(node *yaml.Node, field protoreflect.FieldDescriptor) setter {
	_, isText := textOf(node)
	if isText || node.Kind != yaml.MappingNode {
		c.report(node.Line, textfile.Hintf(`write {"{key}": "{value}"}`, "the field %s is a map", field.Name()))
		node = &yaml.Node{}
	}
	var makers [][2]maker
	for pair := range slices.Chunk(node.Content, 2) {
		makers = append(makers, [2]maker{c.single(pair[0], field.MapKey()), c.single(resolved(pair[1]), field.MapValue())})
	}
	return func(m protoreflect.Message, v Values) error {
		entries := m.Mutable(field).Map()
		for _, pair := range makers {
			key, keyErr := pair[0](protoreflect.Value{}, v)
			value, err := pair[1](entries.NewValue(), v)
			if keyErr != nil || err != nil {
				return cmp.Or(keyErr, err)
			}
			entries.Set(key.MapKey(), value)
		}
		return nil
	}
}

func (c compiler) single(node *yaml.Node, field protoreflect.FieldDescriptor) maker {
	if field.Message() != nil {
		fill := c.fields(node, field.Message())
		return func(empty protoreflect.Value, v Values) (protoreflect.Value, error) {
			return empty, fill(empty.Message(), v)
		}
	}
	text, isText := textOf(node)
	if isText && c.isLiteral {
		return func(protoreflect.Value, Values) (protoreflect.Value, error) { return parseScalar(field, text) }
	}
	gaps := placeholder.FindAllStringSubmatch(text, -1)
	if !isText {
		c.report(node.Line, textfile.Hintf(`write one value, such as 5 or "{key}"`, "the field %s is of type %s", field.Name(), field.Kind()))
	} else if gaps == nil {
		_, err := parseScalar(field, text)
		c.report(node.Line, err)
	}
	for _, gap := range gaps {
		c.Uses = append(c.Uses, gap[1])
		if gap[1] == Session || !slices.Contains(c.known, gap[1]) {
			c.report(node.Line, textfile.Unknown("placeholder", gap[1], c.known))
		}
	}
	return func(_ protoreflect.Value, v Values) (protoreflect.Value, error) {
		return parseScalar(field, v.fill(text, field))
	}
}
