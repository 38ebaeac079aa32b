package calls

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Translator turns the calls of a course's .proto into those of a submission's own. A nil Translator changes nothing.
type Translator struct {
	// byPath is by the course's names in gRPC.
	byPath map[string]*translation
	// guesses has the operation of each of those paths that the manifest does not confirm.
	guesses map[string]string
	// ambiguous lists the operations whose guesses no run can bear out.
	ambiguous []string
}

type translation struct {
	own protoreflect.MethodDescriptor
	// isVerbatim says that only the method's name differs.
	isVerbatim     bool
	request, reply []transfer
	errors         []errorRule
}

// transfer fills one field from the other side's message.
type transfer struct {
	to   mapping.FieldPath
	read func(protoreflect.Message) []mapping.Item
}

// errorRule turns one of the submission's errors into another, or else into a reply.
type errorRule struct {
	when, becomes mapping.Status
	reply         proto.Message
}

// Translators lists the ways in which a submission may be meant, the likeliest first. It takes the given calls, and guesses the others.
func (p *Protos) Translators(file *textfile.File, given Given, operations []Operation) ([]*Translator, error) {
	first, err := p.translate(file, given, operations)
	if err != nil {
		return nil, err
	}
	all := []*Translator{first}
	if first != nil && len(first.guesses) > 0 {
		// It may serve the course's .proto without holding a copy.
		all = append(all, first.withoutGuesses())
	}
	// Or it may hold a copy that it does not serve, beside one in another package.
	others := &Protos{Methods: slices.DeleteFunc(slices.Clone(p.Methods), func(method protoreflect.MethodDescriptor) bool {
		return !slices.ContainsFunc(operations, func(op Operation) bool {
			return mapping.ShortName(method) == op.Name && method.FullName() != op.Original.FullName()
		})
	})}
	if len(others.Methods) > 0 && len(given) == 0 && slices.ContainsFunc(operations, func(op Operation) bool { return p.hasAsItIs(op.Original) }) {
		other, _ := others.translate(file, given, operations)
		all = append(all, other)
	}
	return all, nil
}

// translate gives nil for a submission that has the course's own protocol.
func (p *Protos) translate(file *textfile.File, given Given, operations []Operation) (*Translator, error) {
	var problems textfile.Problems
	t := &Translator{byPath: map[string]*translation{}, guesses: map[string]string{}}
	guessed := p.Differences(operations)
	for _, op := range operations {
		path := mapping.Path(op.Original)
		call, isGiven := given[op.Name]
		_, isGuessed := guessed[op.Name]
		switch {
		case isGiven && call.Value.Method != None:
			one, err := p.translation(op.Original, call.Value)
			problems.Add(file, call.Line, err)
			t.byPath[path] = one
		case isGiven, p.hasAsItIs(op.Original), p.Methods == nil:
		case isGuessed:
			t.byPath[path], _ = p.translation(op.Original, guessed[op.Name])
			if !op.IsPlainly(guessed[op.Name]) {
				t.guesses[path] = op.Name
			}
			if t.byPath[path] != nil && isAmbiguous(guessed[op.Name], t.byPath[path].own.Output()) {
				t.ambiguous = append(t.ambiguous, op.Name)
			}
		default:
			// That it has no such method is a guess too.
			t.guesses[path] = op.Name
		}
	}
	if len(t.byPath)+len(t.guesses) == 0 {
		return nil, problems.Err()
	}
	return t, problems.Err()
}

// Guess names the operation of a method in gRPC if its translation is a guess, and else gives "".
func (t *Translator) Guess(path string) string {
	if t == nil {
		return ""
	}
	return t.guesses[path]
}

// BorneOut gives those of some guesses that a right run shows to be right.
func (t *Translator) BorneOut(used []string) []string {
	return slices.DeleteFunc(slices.Clone(used), func(name string) bool { return slices.Contains(t.ambiguous, name) })
}

// withoutGuesses sends the calls that would be guessed as the course has them. They are still guesses.
func (t *Translator) withoutGuesses() *Translator {
	plain := &Translator{byPath: maps.Clone(t.byPath), guesses: t.guesses, ambiguous: t.ambiguous}
	maps.DeleteFunc(plain.byPath, func(path string, _ *translation) bool { return t.guesses[path] != "" })
	return plain
}

func (p *Protos) translation(original protoreflect.MethodDescriptor, call Call) (*translation, error) {
	own, err := p.method(call.Method)
	if err != nil {
		return nil, err
	}
	t := &translation{own: own, isVerbatim: call.Request == nil && call.Reply == nil}
	if t.isVerbatim && !agreeOnTheWire(own, original) {
		return nil, textfile.Hintf("add request: and reply:", "the messages of %s are not those of %s", call.Method, mapping.ShortName(original))
	}
	for _, name := range slices.Sorted(maps.Keys(call.Request)) {
		to, unknown := findLeaf(name, own.Input())
		err = cmp.Or(err, unknown)
		t.request = append(t.request, transfer{to, filling(call.Request[name], original.Input())})
	}
	for _, name := range slices.Sorted(maps.Keys(call.Reply)) {
		to, unknown := findLeaf(name, original.Output())
		read, unreadable := reading(call.Reply[name], own.Output())
		err = cmp.Or(err, unknown, unreadable)
		t.reply = append(t.reply, transfer{to, read})
	}
	for _, written := range slices.Sorted(maps.Keys(call.When)) {
		rule, wrong := newErrorRule(written, call.When[written], original.Output())
		err = cmp.Or(err, wrong)
		t.errors = append(t.errors, rule)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

// filling reads a text in which the fields of the course's request are placeholders. One alone may be a list or a map.
func filling(text string, request protoreflect.MessageDescriptor) func(protoreflect.Message) []mapping.Item {
	itemsOf := func(gap string, message protoreflect.Message) []mapping.Item {
		field, err := findLeaf(strings.Trim(gap, "{}"), request)
		if err != nil {
			return nil
		}
		return field.Items(message)
	}
	return func(message protoreflect.Message) []mapping.Item {
		if text != "" && placeholder.FindString(text) == text {
			return itemsOf(text, message)
		}
		return []mapping.Item{{Text: placeholder.ReplaceAllStringFunc(text, func(gap string) string {
			return append(itemsOf(gap, message), mapping.Item{})[0].Text
		})}}
	}
}

// reading takes a field of the submission's reply, or any expression of an assignment's.
func reading(text string, reply protoreflect.MessageDescriptor) (func(protoreflect.Message) []mapping.Item, error) {
	field, err := findLeaf(text, reply)
	if err == nil && !strings.Contains(text, "[") {
		return field.Items, nil
	}
	expression, err := mapping.ParseExpression(text, reply, nil)
	return func(message protoreflect.Message) []mapping.Item {
		return []mapping.Item{{Text: expression.Read(message, nil)}}
	}, err
}

func newErrorRule(when string, written yaml.Node, reply protoreflect.MessageDescriptor) (rule errorRule, err error) {
	var becomes any
	rule.when, err = mapping.ParseStatus(when)
	if err == nil {
		err = written.Decode(&becomes)
	}
	if err != nil {
		return rule, err
	}
	text, isStatus := becomes.(string)
	if isStatus {
		rule.becomes, err = mapping.ParseStatus(text)
		return rule, err
	}
	rule.reply, err = mapping.FromPlain(becomes, reply)
	return rule, err
}

// Unfit is the error for a value that the other side's field cannot hold.
type Unfit struct {
	error
}

// Invoke makes a call of the course's.
func (t *Translator) Invoke(ctx context.Context, conn grpc.ClientConnInterface, path string, request, reply proto.Message, options ...grpc.CallOption) error {
	if t == nil || t.byPath[path] == nil {
		return conn.Invoke(ctx, path, request, reply, options...)
	}
	one := t.byPath[path]
	if one.isVerbatim {
		return one.recast(conn.Invoke(ctx, mapping.Path(one.own), request, reply, options...), reply)
	}
	sent, received := dynamicpb.NewMessage(one.own.Input()), dynamicpb.NewMessage(one.own.Output())
	mapping.Populate(sent)
	err := copyFields(one.request, request.ProtoReflect(), sent)
	if err != nil {
		return err
	}
	err = conn.Invoke(ctx, mapping.Path(one.own), sent, received, options...)
	if err != nil {
		return one.recast(err, reply)
	}
	return copyFields(one.reply, received, reply.ProtoReflect())
}

// recastError has another status, and still says how far its call has got.
type recastError struct {
	error
	status *status.Status
}

func (e recastError) Unwrap() error              { return e.error }
func (e recastError) GRPCStatus() *status.Status { return e.status }

func (t *translation) recast(err error, reply proto.Message) error {
	at := slices.IndexFunc(t.errors, func(rule errorRule) bool { return rule.when.Matches(err) })
	switch {
	case at < 0:
		return err
	case t.errors[at].reply != nil:
		proto.Merge(reply, t.errors[at].reply)
		return nil
	}
	becomes := t.errors[at].becomes
	return recastError{err, status.New(cmp.Or(becomes.Code, status.Code(err)), becomes.Text)}
}

func copyFields(transfers []transfer, from, to protoreflect.Message) error {
	for _, t := range transfers {
		for place, item := range arrange(t.read(from), t.to) {
			err := t.to.Put(to, place, cmp.Or(item.Key, strconv.Itoa(place)), item.Text)
			if err != nil {
				return Unfit{err}
			}
		}
	}
	return nil
}

// arrange leaves out a single value that is not set. A list's places are a map's keys, as in the two forms of a vector clock.
func arrange(items []mapping.Item, to mapping.FieldPath) []mapping.Item {
	if !to.IsPlural() {
		return slices.DeleteFunc(items, func(item mapping.Item) bool { return item.Text == "" })
	}
	slices.SortStableFunc(items, func(a, b mapping.Item) int { return cmp.Or(len(a.Key)-len(b.Key), cmp.Compare(a.Key, b.Key)) })
	return items
}
