package declared

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/script"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func (s *spec) bindFunction(written call) *binding {
	b := &binding{function: s.script.Function(written.Function.Value)}
	switch {
	case written.Call.Line > 0, !written.Request.IsZero(), written.Reply != nil, written.When != nil:
		s.fail(written.Function.Line, "remove call:, request:, reply: and when:", "the function makes the calls of this operation")
	case s.script == nil:
		s.fail(written.Function.Line, "add script: with its file", "the assignment has no script")
	case b.function == nil:
		s.report(written.Function.Line, textfile.Unknown("function", written.Function.Value, s.script.Functions()))
	default:
		return b
	}
	return nil
}

func (s *spec) hasFunctions() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(s.bindings)), func(b *binding) bool { return b.function != nil })
}

// scriptedCall is one that a script makes, with the errors that it wants to get as None.
type scriptedCall struct {
	hosting.Call
	expected []mapping.Status
}

func (c scriptedCall) expects(err error) bool {
	return slices.ContainsFunc(c.expected, func(s mapping.Status) bool { return s.Matches(err) })
}

// callBuiltin is the method call of a client or a server.
func (s *spec) callBuiltin(send func(scriptedCall) (any, error)) script.Builtin {
	return script.Builtin{Name: "call", Parameters: []string{"method", "request?", "metadata?", "expect?"}, Run: func(arguments []any) (_ any, err error) {
		var c scriptedCall
		c.Method, err = s.protos.Method(textOf(arguments[0]))
		if err == nil {
			c.Request, err = mapping.FromPlain(arguments[1], c.Method.Input())
		}
		metadata, isDict := arguments[2].(map[string]any)
		if !isDict && arguments[2] != nil {
			return nil, errors.New("metadata must be a dict")
		}
		for _, key := range slices.Sorted(maps.Keys(metadata)) {
			c.Metadata = append(c.Metadata, key, textOf(metadata[key]))
		}
		for _, written := range textsOf(arguments[3]) {
			expected, unknown := mapping.ParseStatus(written)
			err = errors.Join(err, unknown)
			c.expected = append(c.expected, expected)
		}
		if err != nil {
			return nil, err
		}
		return send(c)
	}}
}

// These end a client's function early.
var (
	errNoAnswerNeeded = errors.New("the operation needs no answer any more")
	errFlawed         = errors.New("the reply has a flaw")
)

// scriptedOperation is one run of a client's function.
type scriptedOperation struct {
	*driver
	op     *scenarios.Operation
	target string
	wire   hosting.Wire
	// from is the server that has replied last.
	from, flaw string
}

func (d *driver) performByScript(op *scenarios.Operation, client identity, target string, wire hosting.Wire) (*scenarios.Answer, error) {
	o := &scriptedOperation{driver: d, op: op, target: target, wire: wire}
	// A client asks for one thing at a time, so nobody else uses its memory.
	memory, _ := d.memories.LoadOrStore(op.Client, script.State{})
	wrong := script.Builtin{Name: "wrong", Parameters: []string{"reason"}, Run: func(arguments []any) (any, error) {
		o.flaw = textfile.Shorten(textOf(arguments[0]), 300)
		return nil, errFlawed
	}}
	function := d.bindings[op.Op].function
	returned, err := function.Call(script.Object{
		"id": client.number, "name": client.name, "number": op.Number, "request_id": client.requestID(op.Number),
		"memory": memory, "call": d.callBuiltin(o.call), "wrong": wrong,
	}, plainArguments(op.Args))
	answer := scenarios.Answer{Flaw: o.flaw}
	switch {
	case errors.Is(err, errNoAnswerNeeded):
		return nil, nil
	case o.from == "" && (err == nil || o.flaw != ""):
		return nil, halt(function.Blame(errors.New("the function has ended without a call")))
	case o.flaw != "":
	case err != nil:
		return nil, halt(err)
	default:
		kind := d.model.Operation(op.Op)
		results, err := resultsOf(returned, kind)
		if err == nil && len(results) == 0 && kind.Results != nil && (kind.ReadOnly || d.model.Name == scriptModel) {
			err = textfile.Hintf("return "+textfile.List(kind.Results, "or"), "the function has returned no result, so nothing could be checked")
		}
		if err != nil {
			return nil, halt(function.Blame(err))
		}
		answer = d.answerOf(results)
	}
	answer.From = o.from
	return &answer, nil
}

// call sends to all servers if the assignment's clients do, and gives the first reply.
func (o *scriptedOperation) call(c scriptedCall) (any, error) {
	c.Read = func(end hosting.End) hosting.Outcome {
		if c.expects(end.Err) {
			return hosting.Answered
		}
		return o.classify(o.op, c.Method, end)
	}
	targets := []string{o.target}
	if o.ask == askAll && o.op.At == "" {
		targets = o.scenario.Group(o.front.Name)
	}
	ends := make(chan *hosting.End, len(targets))
	for _, target := range targets {
		o.wire.Go(func() {
			end, isAnswered := o.wire.Exchange(c.Call, target)
			ends <- map[bool]*hosting.End{true: &end}[isAnswered]
		})
	}
	end := <-ends
	if end == nil {
		return nil, errNoAnswerNeeded
	}
	o.from = end.Server
	switch {
	case end.Err == nil:
		return mapping.ToPlain(end.Reply.ProtoReflect()), nil
	case c.expects(end.Err):
		return nil, nil
	}
	o.flaw = flawOf(c.Method, end.Err)
	return nil, errFlawed
}

// textOf spells a script's value as a history does.
func textOf(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case []any:
		return strings.Join(textsOf(v), ",")
	}
	return fmt.Sprint(value)
}

// textsOf takes one value for a list of one.
func textsOf(value any) (texts []string) {
	items, isList := value.([]any)
	if !isList && value != nil {
		items = []any{value}
	}
	for _, item := range items {
		texts = append(texts, textOf(item))
	}
	return texts
}
