package calls

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Bound is a call whose method and fields have been found.
type Bound struct {
	// Path and CallbackPath are the methods' names in gRPC. The second may be "".
	Path, CallbackPath string

	method protoreflect.MethodDescriptor
	// answer describes the reply, or the callback's request.
	answer  protoreflect.MessageDescriptor
	request []setting
	parts   map[string]mapping.FieldPath
}

type setting struct {
	field mapping.FieldPath
	text  string
}

// Bind finds the given calls, and guesses the others. An operation that has none is left out.
func (p *Protos) Bind(file *textfile.File, given Given, operations []Operation) (map[string]*Bound, error) {
	var problems textfile.Problems
	all, bound := p.Guess(operations), map[string]*Bound{}
	for name, call := range given {
		all[name] = call.Value
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if all[name].Method == None {
			continue
		}
		b, err := p.bind(all[name])
		problems.Add(file, given[name].Line, err)
		bound[name] = b
	}
	return bound, problems.Err()
}

func (p *Protos) bind(call Call) (*Bound, error) {
	method, err := p.method(call.Method)
	if err != nil {
		return nil, err
	}
	b := &Bound{Path: mapping.Path(method), method: method, answer: method.Output(), parts: map[string]mapping.FieldPath{}}
	if call.Callback != "" {
		callback, err := p.method(call.Callback)
		if err != nil {
			return nil, err
		}
		b.CallbackPath, b.answer = mapping.Path(callback), callback.Input()
	}
	for _, name := range slices.Sorted(maps.Keys(call.Request)) {
		field, err := findLeaf(name, method.Input())
		if err != nil {
			return nil, err
		}
		b.request = append(b.request, setting{field, call.Request[name]})
	}
	for _, part := range slices.Sorted(maps.Keys(call.Reply)) {
		b.parts[part], err = findLeaf(call.Reply[part], b.answer)
		if err != nil {
			return nil, err
		}
	}
	return b, nil
}

func findLeaf(name string, message protoreflect.MessageDescriptor) (mapping.FieldPath, error) {
	field, err := mapping.ParsePath(name, message, nil)
	if err == nil && field.Leaf().Message() != nil {
		err = textfile.Hintf("name one of its fields, after a point", "%s is a message", name)
	}
	return field, err
}

// Arguments fill a request's placeholders.
type Arguments struct {
	mapping.Values
	// Lists holds the placeholders that have a value for each item. Those of Key are also the keys of a map.
	Lists map[string][]string
}

// Key is the placeholder for a map's keys.
const Key = "key"

// Request fails if a value does not fit its field.
func (b *Bound) Request(arguments Arguments) (proto.Message, error) {
	message := dynamicpb.NewMessage(b.method.Input())
	mapping.Populate(message)
	for _, s := range b.request {
		items := 1
		for _, gap := range placeholder.FindAllStringSubmatch(s.text, -1) {
			list, isList := arguments.Lists[gap[1]]
			if isList {
				items = len(list)
			}
		}
		for item := range items {
			err := s.field.Put(message, item, arguments.fill("{"+Key+"}", item, false), arguments.fill(s.text, item, mapping.IsNumber(s.field.Leaf())))
			if err != nil {
				return nil, err
			}
		}
	}
	return message, nil
}

func (a Arguments) fill(text string, item int, isNumber bool) string {
	return placeholder.ReplaceAllStringFunc(text, func(gap string) string {
		name := strings.Trim(gap, "{}")
		switch {
		case item < len(a.Lists[name]):
			return a.Lists[name][item]
		case isNumber && a.Numbers[name] != "":
			return a.Numbers[name]
		}
		return a.Texts[name]
	})
}

// NewRequest gives an empty one.
func (b *Bound) NewRequest() proto.Message { return dynamicpb.NewMessage(b.method.Input()) }

// NewReply gives an empty one.
func (b *Bound) NewReply() proto.Message { return dynamicpb.NewMessage(b.method.Output()) }

// NewAnswer gives an empty reply, or an empty request of the callback.
func (b *Bound) NewAnswer() proto.Message { return dynamicpb.NewMessage(b.answer) }

// Argument reads a placeholder's value back from a request.
func (b *Bound) Argument(request proto.Message, name string) string {
	for _, s := range b.request {
		if s.text == "{"+name+"}" && !s.field.IsPlural() {
			return s.field.Items(request.ProtoReflect())[0].Text
		}
	}
	return ""
}

// Uses says whether the request has a placeholder.
func (b *Bound) Uses(name string) bool {
	return slices.ContainsFunc(b.request, func(s setting) bool { return strings.Contains(s.text, "{"+name+"}") })
}

// Has says whether answers have a part.
func (b *Bound) Has(part string) bool {
	return b.parts[part] != nil
}

// Field names the one that holds a part.
func (b *Bound) Field(part string) string {
	return b.parts[part].String()
}

// Forget takes a part for one that answers do not have.
func (b *Bound) Forget(part string) {
	delete(b.parts, part)
}

// Find moves a part to a field that has some number in one of some replies. It says whether there is one.
func (b *Bound) Find(part, number string, replies []Reply) bool {
	for _, leaf := range append([]mapping.FieldPath{b.parts[part]}, mapping.Leaves(b.answer)...) {
		holds := func(reply Reply) bool {
			value, err := strconv.ParseFloat(NumberIn(leaf.Items(reply.Message.ProtoReflect())[0].Text), 64)
			return err == nil && strconv.FormatFloat(value, 'f', -1, 64) == number
		}
		if leaf != nil && Value(leaf) && slices.ContainsFunc(replies, holds) {
			b.parts[part] = leaf
			return true
		}
	}
	return false
}

// Reply is an answer that can be read part by part.
type Reply struct {
	*Bound
	Message proto.Message
}

// Items gives the values of a part that is a list or a map.
func (r Reply) Items(part string) []mapping.Item {
	if !r.Has(part) {
		return nil
	}
	return r.parts[part].Items(r.Message.ProtoReflect())
}

// Text is "" for a part that is missing.
func (r Reply) Text(part string) string {
	return append(r.Items(part), mapping.Item{})[0].Text
}

func (r Reply) String() string {
	var fields []string
	for _, leaf := range mapping.Leaves(r.Message.ProtoReflect().Descriptor()) {
		for _, item := range leaf.Items(r.Message.ProtoReflect()) {
			fields = append(fields, fmt.Sprintf("%s%s=%q", leaf, item.Key, item.Text))
		}
	}
	return textfile.Shorten("{"+strings.Join(fields, " ")+"}", 300)
}
