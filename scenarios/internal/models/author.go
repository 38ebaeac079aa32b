package models

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// firstValue keeps values apart from keys, ids and amounts.
	firstValue = 101
	// tries at drawing a request that does what is wanted.
	tries = 40
)

// Author draws requests that make sense after those that it has drawn, if they are served in that order.
type Author struct {
	Keys   []string
	model  *Model
	random *rand.Rand
	state  *State
	values int
}

// NewAuthor takes at least one key.
func (m *Model) NewAuthor(keys []string, random *rand.Rand) *Author {
	return &Author{Keys: keys, model: m, random: random, state: m.NewState()}
}

// Change draws a request that changes a key, if there is one.
func (a *Author) Change(key string) scenarios.Request {
	return a.draw(key, a.model.Operations, true)
}

// Look draws a request whose answer shows something of a key.
func (a *Author) Look(key string) scenarios.Request {
	chosen := slices.DeleteFunc(slices.Clone(a.model.Operations), func(op *Operation) bool { return !op.ReadOnly })
	if len(chosen) == 0 {
		chosen = slices.DeleteFunc(slices.Clone(a.model.Operations), func(op *Operation) bool { return len(op.Results) == 0 })
	}
	return a.draw(key, chosen, false)
}

// Do draws a request of one kind.
func (a *Author) Do(op *Operation, key string, changes bool) scenarios.Request {
	return a.draw(key, []*Operation{op}, changes && !op.ReadOnly)
}

// Any draws any request. Some are meant to be refused.
func (a *Author) Any() scenarios.Request {
	key := a.Keys[a.random.IntN(len(a.Keys))*a.random.IntN(2)]
	roll := a.random.IntN(100)
	switch {
	case roll < 45:
		return a.Look(key)
	case roll < 85:
		return a.Change(key)
	}
	return a.draw(key, a.model.Operations, false)
}

// Refusal draws a request of one kind that changes nothing, if there is one.
func (a *Author) Refusal(op *Operation, key string) scenarios.Request {
	return a.drawUntil(key, []*Operation{op}, false, func(changes bool) bool { return !changes })
}

func (a *Author) draw(key string, among []*Operation, mustChange bool) scenarios.Request {
	return a.drawUntil(key, among, mustChange, func(changes bool) bool { return changes || !mustChange })
}

// drawUntil panics like a model with a bug if no arguments are ever valid.
func (a *Author) drawUntil(key string, among []*Operation, mustChange bool, suits func(changes bool) bool) (request scenarios.Request) {
	var invalid error
	for range tries {
		op := among[a.random.IntN(len(among))]
		drawn, err := op.Request(a.arguments(op, key, mustChange))
		if err != nil {
			cause, _, _ := strings.Cut(err.Error(), "\n")
			invalid = textfile.Hintf("mend its draw", "the arguments that are drawn for %s are never valid: %s", op.Name, cause)
			continue
		}
		request = drawn
		ready, changes := a.state.Try(request)
		if ready && suits(changes) {
			break
		}
	}
	if request.Op == "" {
		panic(invalid)
	}
	a.state.Serve(request, nil)
	if slices.Contains(slices.Collect(maps.Values(request.Args)), a.unusedValue()) {
		a.values++
	}
	return request
}

func (a *Author) unusedValue() string {
	return strconv.Itoa(firstValue + a.values)
}

func (a *Author) arguments(op *Operation, key string, mustChange bool) fields {
	args, keys := fields{}, []string{key}
	for _, other := range a.random.Perm(len(a.Keys)) {
		if a.Keys[other] != key {
			keys = append(keys, a.Keys[other])
		}
	}
	for _, name := range op.Arguments {
		switch {
		case a.model.IsKey(name):
			args[name], keys = keys[0], append(keys[1:], keys[0])
		case name == Value || name == "new":
			args[name] = a.unusedValue()
		case name == "old" || name == pattern:
			args[name] = strconv.Itoa(max(firstValue, firstValue+a.values-1-a.random.IntN(4)))
		case name == amount:
			args[name] = strconv.Itoa(1 + a.random.IntN(9))
		default:
			args[name] = strconv.Itoa(a.random.IntN(5))
		}
	}
	if op.Draw != nil {
		maps.Copy(args, op.Draw(a.random))
	}
	suggest := op.Suggest
	switch name := a.model.Name + " " + op.Name; {
	case suggest != nil:
	case mustChange || a.random.IntN(3) == 0:
		suggest = suggestions[name]
	default:
		suggest = objections[name]
	}
	if suggest != nil {
		maps.Copy(args, suggest(a.state.of(scenarios.Request{Args: args}), args))
	}
	return args
}
