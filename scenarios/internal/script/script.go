// Package script runs staff's Starlark within limits. It knows nothing of assignments: plain Go values go in and come out.
package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// MaxBytes is some fifty times the longest script that a course has needed.
const MaxBytes = 256 << 10

// Script is a file whose top level has run. Its values are frozen, so its functions may be called concurrently.
type Script struct {
	file    *textfile.File
	globals starlark.StringDict
	// mentions counts how often each name stands in it.
	mentions map[string]int
	// Literals lists each text that is the first argument of a method called call.
	Literals []Literal
}

// Literal is a text at some line.
type Literal struct {
	Text string
	Line int
}

func (s *Script) note(node syntax.Node) bool {
	switch n := node.(type) {
	case *syntax.Ident:
		s.mentions[n.Name]++
	case *syntax.CallExpr:
		method, isMethod := n.Fn.(*syntax.DotExpr)
		literal, isLiteral := append(slices.Clip(n.Args), nil)[0].(*syntax.Literal)
		if isMethod && method.Name.Name == "call" && isLiteral {
			s.Literals = append(s.Literals, Literal{Text: fmt.Sprint(literal.Value), Line: int(literal.TokenPos.Line)})
		}
	}
	return true
}

// Load runs the top level. The script can use some names beside Starlark's own.
func Load(file *textfile.File, given map[string]any) (*Script, error) {
	s := &Script{file: file}
	options := &syntax.FileOptions{Set: true, While: true, TopLevelControl: true}
	parsed, err := options.Parse(file.Name, file.Text, 0)
	if err != nil {
		return nil, s.locate(err, 0)
	}
	s.mentions = map[string]int{}
	syntax.Walk(parsed, s.note)
	meter(parsed)
	known := meters()
	for name, value := range given {
		known[name] = s.toStarlark(value)
	}
	program, err := starlark.FileProgram(parsed, known.Has)
	if err == nil {
		s.globals, err = program.Init(newThread(), known)
	}
	if err != nil {
		return nil, s.locate(err, 0)
	}
	s.globals.Freeze()
	return s, nil
}

// Value is nil if the script has no such name.
func (s *Script) Value(name string) (any, error) {
	value := s.globals[name]
	if value == nil {
		return nil, nil
	}
	plain, err := s.fromStarlark(value)
	if err != nil {
		return nil, s.locate(err, 0)
	}
	return plain, nil
}

// Function is nil if the script, which may be nil too, has none of that name.
func (s *Script) Function(name string) *Function {
	if s == nil {
		return nil
	}
	function, isFunction := s.globals[name].(*starlark.Function)
	if !isFunction {
		return nil
	}
	return &Function{s, function}
}

// Functions lists the names of those at the top level.
func (s *Script) Functions() (names []string) {
	for _, name := range s.globals.Keys() {
		if s.Function(name) != nil {
			names = append(names, name)
		}
	}
	return names
}

// Uses says whether the script has a name anywhere but where it defines it.
func (s *Script) Uses(name string) bool {
	return s.mentions[name] > 1
}

// Function is one of a script's.
type Function struct {
	script   *Script
	function *starlark.Function
}

// Call leaves out the last arguments if the function takes fewer. An error of a Builtin stays within the returned one.
func (f *Function) Call(arguments ...any) (any, error) {
	var tuple starlark.Tuple
	for _, argument := range arguments[:min(len(arguments), f.function.NumParams())] {
		tuple = append(tuple, f.script.toStarlark(argument))
	}
	returned, err := starlark.Call(newThread(), f.function, tuple, nil)
	for i := 0; i < len(tuple) && err == nil; i++ {
		err = f.script.copyBack(tuple[i], arguments[i])
	}
	var result any
	if err == nil {
		result, err = f.script.fromStarlark(returned)
	}
	if err != nil {
		return nil, f.Blame(err)
	}
	return result, nil
}

// Takes is the number of its parameters.
func (f *Function) Takes() int {
	return f.function.NumParams()
}

// Blame places an error at the function's first line, unless it has a line of its own.
func (f *Function) Blame(err error) error {
	return f.script.locate(err, int(f.function.Position().Line))
}

// Error is a mistake at a line of the script.
type Error struct {
	textfile.Problems
	cause error
}

func (e Error) Unwrap() []error { return []error{e.Problems, e.cause} }

func (s *Script) locate(err error, line int) error {
	var failed *starlark.EvalError
	var unparsed syntax.Error
	var unresolved resolve.ErrorList
	shown := err
	switch {
	case errors.As(err, &failed):
		for _, frame := range failed.CallStack {
			if frame.Pos.Line > 0 {
				line = int(frame.Pos.Line)
			}
		}
		shown = errors.New(strings.TrimPrefix(failed.Msg, "Starlark computation cancelled: "))
	case errors.As(err, &unparsed):
		line = int(unparsed.Pos.Line)
		shown = textfile.Hintf("Starlark is like Python, without import, class, try and f-strings", "%s", unparsed.Msg)
	case errors.As(err, &unresolved):
		line = int(unresolved[0].Pos.Line)
		shown = errors.New(unresolved[0].Msg)
	}
	located := Error{cause: err}
	located.Add(s.file, line, shown)
	return located
}
