// Package models holds the built-in sequential models, and does for any model what an assignment
// needs: reading its operations, drawing them, and judging a history by a promise.
package models

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// Absent is the value of a key that has none.
const Absent = "absent"

// Names of arguments and results that several models have.
const (
	Value   = "value"
	Initial = "initial"

	key      = "key"
	version  = "version"
	ok       = "ok"
	account  = "account"
	amount   = "amount"
	balance  = "balance"
	position = "position"
	pattern  = "pattern"
	length   = "length"
)

type fields = scenarios.Fields

// BuiltIn lists the models that every course has.
var BuiltIn = []assignment.Model{register, keyValue, bank, log, multiset}

var register = assignment.Model{Name: "register", Operations: []assignment.Operation{
	{Form: "write {value}", Results: []string{version}, Apply: put},
	{Form: "read", Results: []string{Value, version}, ReadOnly: true, Apply: get},
	{Form: "swap {old} for {new}", Results: []string{ok}, Apply: swap},
}}

var keyValue = assignment.Model{Name: "key-value", Keys: []string{key}, Operations: []assignment.Operation{
	{Form: "put {key} = {value}", Results: []string{version}, Apply: put},
	{Form: "get {key}", Results: []string{Value, version}, ReadOnly: true, Apply: get},
	{Form: "swap {key} from {old} to {new}", Results: []string{ok}, Apply: swap},
	{Form: "update {key} = {value} if version {version}", Results: []string{ok}, Apply: func(state, args, _ fields) fields {
		matches := whole(state[version]) == whole(args[version])
		if matches {
			put(state, args, nil)
		}
		return succeeded(matches)
	}},
	{Form: "delete {key}", Results: []string{ok}, Apply: func(state, _, _ fields) fields {
		existed := valueOf(state) != Absent
		if existed {
			state[Value], state[version] = Absent, "0"
		}
		return succeeded(existed)
	}},
}}

func valueOf(state fields) string {
	return cmp.Or(state[Value], state[Initial], Absent)
}

func put(state, args, _ fields) fields {
	state[Value], state[version] = args[Value], text(whole(state[version])+1)
	return fields{version: state[version]}
}

func get(state, _, _ fields) fields {
	return fields{Value: valueOf(state), version: cmp.Or(state[version], "0")}
}

func swap(state, args, _ fields) fields {
	matches := valueOf(state) == args["old"]
	if matches {
		put(state, fields{Value: args["new"]}, nil)
	}
	return succeeded(matches)
}

var bank = assignment.Model{Name: "bank", Keys: []string{account, "from", "to"}, Operations: []assignment.Operation{
	{Form: "deposit {amount} into {account}", Results: []string{balance}, Apply: func(state, args, _ fields) fields {
		credit(state, args[account], whole(args[amount]))
		return fields{balance: text(balanceOf(state, args[account]))}
	}},
	{Form: "withdraw {amount} from {account}", Results: []string{ok, balance}, Apply: func(state, args, _ fields) fields {
		results := succeeded(debit(state, args[account], whole(args[amount])))
		results[balance] = text(balanceOf(state, args[account]))
		return results
	}},
	{Form: "transfer {amount} from {from} to {to}", Results: []string{ok}, Apply: func(state, args, _ fields) fields {
		covered := debit(state, args["from"], whole(args[amount]))
		if covered {
			credit(state, args["to"], whole(args[amount]))
		}
		return succeeded(covered)
	}},
	{Form: "read {account}", Results: []string{balance}, ReadOnly: true, Apply: func(state, args, _ fields) fields {
		return fields{balance: text(balanceOf(state, args[account]))}
	}},
}}

// suggestions keep most generated requests from being refused. They are by model and operation.
var suggestions = map[string]func(state, args fields) fields{
	"key-value update": func(state, _ fields) fields { return fields{version: text(whole(state[version]))} },
	"key-value swap":   suggestOld,
	"register swap":    suggestOld,
	"bank deposit":     func(_, args fields) fields { return fields{amount: text(10 * whole(args[amount]))} },
	"bank transfer": func(state, args fields) fields {
		if balanceOf(state, args["from"]) < balanceOf(state, args["to"]) {
			return fields{"from": args["to"], "to": args["from"]}
		}
		return nil
	},
}

// objections make a request one to refuse, where chance would seldom do so.
var objections = map[string]func(state, args fields) fields{
	"bank withdraw": func(state, args fields) fields { return fields{amount: text(balanceOf(state, args[account]) + 1)} },
	"bank transfer": func(state, args fields) fields { return fields{amount: text(balanceOf(state, args["from"]) + 1)} },
}

// suggestOld never swaps from no value, which not every service can.
func suggestOld(state, _ fields) fields {
	if valueOf(state) == Absent {
		return nil
	}
	return fields{"old": valueOf(state)}
}

// The prefix keeps an account or a value from being taken for Initial.
const entryPrefix = "#"

func balanceOf(state fields, name string) int64 {
	return whole(cmp.Or(state[entryPrefix+name], state[Initial]))
}

func credit(state fields, name string, sum int64) {
	state[entryPrefix+name] = text(balanceOf(state, name) + sum)
	// Equal states must look the same, or an operation would seem to have changed something.
	if balanceOf(state, name) == whole(state[Initial]) {
		delete(state, entryPrefix+name)
	}
}

func debit(state fields, name string, sum int64) bool {
	covered := balanceOf(state, name) >= sum
	if covered {
		credit(state, name, -sum)
	}
	return covered
}

const entries = "entries"

var log = assignment.Model{Name: "log", Operations: []assignment.Operation{
	{Form: "append {value}", Results: []string{position}, Apply: func(state, args, _ fields) fields {
		place := text(whole(state[length]) + 1)
		state[length] = place
		state[place] = args[Value]
		return fields{position: place}
	}},
	{Form: "read {position}", Results: []string{Value}, ReadOnly: true, Apply: func(state, args, _ fields) fields {
		return fields{Value: cmp.Or(state[text(whole(args[position]))], Absent)}
	}, Draw: func(random *rand.Rand) fields { return fields{position: strconv.Itoa(1 + random.IntN(5))} }},
	{Form: "list", Results: []string{entries, length}, ReadOnly: true, Apply: func(state, _, _ fields) fields {
		list := make([]string, whole(state[length]))
		for i := range list {
			list[i] = state[strconv.Itoa(i+1)]
		}
		return fields{entries: strings.Join(list, ","), length: strconv.Itoa(len(list))}
	}},
}}

var multiset = assignment.Model{Name: "multiset", Operations: []assignment.Operation{
	{Form: "put {value}", Apply: func(state, args, _ fields) fields {
		name := entryPrefix + args[Value]
		state[name] = text(whole(state[name]) + 1)
		return nil
	}},
	{Form: "read {pattern}", Results: []string{Value}, ReadOnly: true, Ready: hasMatch, Apply: func(state, args, given fields) fields {
		return fields{Value: pick(state, args, given)}
	}},
	{Form: "take {pattern}", Results: []string{Value}, Ready: hasMatch, Apply: func(state, args, given fields) fields {
		taken := pick(state, args, given)
		// Nobody can tell which of several an unanswered take has removed, and no operation sees that one is missing.
		if given[Value] == "" && len(matches(state, args)) > 1 {
			return fields{Value: taken}
		}
		name := entryPrefix + taken
		state[name] = text(whole(state[name]) - 1)
		if state[name] == "0" {
			delete(state, name)
		}
		return fields{Value: taken}
	}},
}}

// matches lists the values that a pattern fits, in order.
func matches(state, args fields) (values []string) {
	expression, err := regexp.Compile("^(?:" + args[pattern] + ")$")
	for _, name := range slices.Sorted(maps.Keys(state)) {
		value, isEntry := strings.CutPrefix(name, entryPrefix)
		if isEntry && (value == args[pattern] || err == nil && expression.MatchString(value)) {
			values = append(values, value)
		}
	}
	return values
}

func hasMatch(state, args fields) bool {
	return matches(state, args) != nil
}

func pick(state, args, given fields) string {
	values := matches(state, args)
	return values[max(0, slices.Index(values, given[Value]))]
}

func succeeded(did bool) fields {
	return fields{ok: strconv.FormatBool(did)}
}

func whole(digits string) int64 {
	n, _ := strconv.ParseInt(digits, 10, 64)
	return n
}

func text(n int64) string {
	return strconv.FormatInt(n, 10)
}
