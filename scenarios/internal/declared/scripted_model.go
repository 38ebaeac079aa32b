package declared

import (
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/internal/script"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// scriptModel is the name of the model that a script declares.
const scriptModel = "script"

// keyArguments name a key in such a model, as they do in the built-in ones.
var keyArguments = []string{"key", "account", "from", "to"}

// readModel loads the script first, since that may declare the model.
func (s *spec) readModel(find func(string) (*models.Model, error)) (_ *models.Model, err error) {
	declared := &declaration{model: assignment.Model{Name: scriptModel}}
	if s.scriptFile != nil {
		parameters := []string{"form", "apply", "results?", "read_only?", "waits_for?", "draw?"}
		s.script, err = script.Load(s.scriptFile, map[string]any{"operation": script.Builtin{Name: "operation", Parameters: parameters, Run: declared.add}})
	}
	declared.isClosed = true
	switch {
	case err != nil:
		return nil, err
	case s.Model.Value != scriptModel && declared.model.Operations != nil:
		return nil, textfile.Hintf("write model: script", "the script declares the operations of a model")
	case s.Model.Value != scriptModel:
		return find(s.Model.Value)
	case declared.model.Operations == nil:
		return nil, textfile.Hintf("add script: with a file that calls operation(...)", "no script declares a model")
	}
	model, err := models.New(declared.model)
	if err != nil {
		return nil, err
	}
	for i, op := range model.Operations {
		op.Suggest = declared.draws[i]
	}
	return model, nil
}

// declaration collects what a script's top level says of its model.
type declaration struct {
	model    assignment.Model
	draws    []func(state, args scenarios.Fields) scenarios.Fields
	isClosed bool
}

// add gives the operation functions that panic with the script's error, as those of a model in Go may.
func (d *declaration) add(arguments []any) (any, error) {
	apply, _ := arguments[1].(*script.Function)
	waitsFor, _ := arguments[4].(*script.Function)
	draw, _ := arguments[5].(*script.Function)
	switch {
	case d.isClosed:
		return nil, errors.New("operation is only for the top level of the script")
	case apply == nil, waitsFor == nil && arguments[4] != nil, draw == nil && arguments[5] != nil:
		return nil, errors.New("apply, waits_for and draw must be functions")
	}
	op := assignment.Operation{Form: textOf(arguments[0]), Results: textsOf(arguments[2]), ReadOnly: arguments[3] == true}
	op.Apply = func(state, args, given scenarios.Fields) scenarios.Fields {
		plain := plainState(state)
		results, err := resultsOf(mustCall(apply, plain, plainArguments(args), plainArguments(given)), &models.Operation{Operation: op})
		before := maps.Clone(state)
		err = cmp.Or(err, store(plain, state))
		if err == nil && op.ReadOnly && !maps.Equal(before, state) {
			err = errors.New("the operation is read_only, and has changed the state")
		}
		if err == nil && len(results) < len(op.Results) {
			err = textfile.Hintf("it may be None for a value that is absent", "the function must return each of its results: %s", textfile.List(op.Results, "and"))
		}
		if err != nil {
			panic(apply.Blame(err))
		}
		if results[models.Value] == "" && slices.Contains(op.Results, models.Value) {
			results[models.Value] = models.Absent
		}
		return results
	}
	if waitsFor != nil {
		op.Ready = func(state, args scenarios.Fields) bool {
			return script.Truth(mustCall(waitsFor, plainState(state), plainArguments(args)))
		}
	}
	for _, name := range keyArguments {
		if strings.Contains(op.Form, "{"+name+"}") && !slices.Contains(d.model.Keys, name) {
			d.model.Keys = append(d.model.Keys, name)
		}
	}
	_, err := models.New(assignment.Model{Name: scriptModel, Operations: append(slices.Clone(d.model.Operations), op)})
	d.model.Operations = append(d.model.Operations, op)
	d.draws = append(d.draws, drawing(draw))
	return nil, err
}

func drawing(draw *script.Function) func(state, args scenarios.Fields) scenarios.Fields {
	if draw == nil {
		return nil
	}
	return func(state, args scenarios.Fields) scenarios.Fields {
		drawn, _ := mustCall(draw, plainState(state), plainArguments(args)).(map[string]any)
		texts := scenarios.Fields{}
		for name, value := range drawn {
			_, isArgument := args[name]
			if !isArgument {
				panic(draw.Blame(textfile.Unknown("argument", name, slices.Sorted(maps.Keys(args)))))
			}
			texts[name] = textOf(value)
		}
		return texts
	}
}

func mustCall(function *script.Function, arguments ...any) any {
	result, err := function.Call(arguments...)
	if err != nil {
		panic(err)
	}
	return result
}

// plainArguments has numbers for the names that are whole in any model, truth for ok, and text for the others.
func plainArguments(args scenarios.Fields) map[string]any {
	plain := map[string]any{}
	for name, text := range args {
		whole, isWhole := number.Whole(text)
		switch {
		case isWhole && models.IsWhole(name):
			plain[name] = whole
		case name == "ok":
			plain[name] = text == "true"
		default:
			plain[name] = text
		}
	}
	return plain
}

// resultsOf reads what a function has returned for an operation.
func resultsOf(returned any, op *models.Operation) (scenarios.Fields, error) {
	plain, isDict := returned.(map[string]any)
	if !isDict && returned != nil {
		return nil, textfile.Hintf(`write such as: return {"value": value}`, "the function must return a dict of results, or nothing")
	}
	results := scenarios.Fields{}
	for name, value := range plain {
		if !slices.Contains(op.Results, name) {
			return nil, textfile.Unknown("result", name, op.Results)
		}
		results[name] = textOf(value)
	}
	return results, nil
}

// A model's state holds text, so each of a script's values is kept as JSON. The assignment's initial reads as YAML has it.

func plainState(state scenarios.Fields) script.State {
	plain := script.State{}
	for name, text := range state {
		whole, isWhole := number.Whole(text)
		var value any = whole
		if !isWhole {
			value = text
			_ = yaml.Unmarshal([]byte(text), &value)
		}
		plain[name] = value
	}
	return plain
}

func store(plain script.State, state scenarios.Fields) error {
	initial, hasInitial := state[models.Initial]
	clear(state)
	for name, value := range plain {
		text, err := json.Marshal(value)
		if err != nil {
			return err
		}
		state[name] = string(text)
	}
	if hasInitial {
		state[models.Initial] = initial
	}
	return nil
}
