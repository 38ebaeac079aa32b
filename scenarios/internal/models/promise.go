package models

import (
	"maps"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// Eventual is the promise that has no guarantee but that of all: every acknowledged change is seen in the end.
const Eventual = "eventual"

// Promise is what an assignment's servers must keep. Without Guarantees it is linearizable.
type Promise struct {
	*Model
	Guarantees []string
}

// IsWeak is false if it is linearizable, also with stale operations.
func (p Promise) IsWeak() bool {
	return len(p.Guarantees) > 0
}

// HasRegisters says that its operations only write and read, so that each read shows one write.
func (m *Model) HasRegisters() bool {
	allowed := map[string][]string{register.Name: {"write", "read"}, keyValue.Name: {"put", "get"}}[m.Name]
	return !slices.ContainsFunc(m.Names(), func(name string) bool { return !slices.Contains(allowed, name) })
}

// Rule checks all but the end, which may take some time to come.
func (p Promise) Rule() check.Rule {
	switch {
	case !p.IsWeak():
		return p.IsLinearizable
	case p.HasRegisters():
		return p.KeepsSessions(p.Guarantees)
	}
	return p.Guarded(p.addsUp)
}

// Lags says that a right read may lack a change that was acknowledged before it.
func (p Promise) Lags() bool {
	return p.IsWeak() || slices.ContainsFunc(p.Operations, func(op *Operation) bool { return op.IsStale })
}

// Behind finds, among the last reads of a history, those of a part that do not show all acknowledged changes yet, or that
// differ. Under a weak promise a change may have been lost with the server that acknowledged it.
func (p Promise) Behind(ops, last []*scenarios.Operation, isLost func(server string) bool) []*scenarios.Operation {
	parts := map[string][]*scenarios.Operation{}
	for _, read := range last {
		parts[p.part(read.Request)] = append(parts[p.part(read.Request)], read)
	}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		near := slices.DeleteFunc(slices.Clone(ops), func(op *scenarios.Operation) bool { return p.part(op.Request) != name })
		if !agree(parts[name]) || !p.areFinal(near, parts[name], isLost) {
			return parts[name]
		}
	}
	return nil
}

// LastChange is the last acknowledged one on the part of the state that a read shows, or nil.
func (m *Model) LastChange(ops []*scenarios.Operation, read *scenarios.Operation) (last *scenarios.Operation) {
	for _, op := range ops {
		if isAnswered(op) && !m.Operation(op.Op).ReadOnly && m.part(op.Request) == m.part(read.Request) {
			last = op
		}
	}
	return last
}

func agree(reads []*scenarios.Operation) bool {
	return !slices.ContainsFunc(reads, func(one *scenarios.Operation) bool {
		return slices.ContainsFunc(reads, func(other *scenarios.Operation) bool {
			return one.Op == other.Op && maps.Equal(one.Args, other.Args) && !maps.Equal(one.First().Result, other.First().Result)
		})
	})
}

// areFinal also holds if the promise is broken already, since no wait could mend that.
func (p Promise) areFinal(ops, reads []*scenarios.Operation, isLost func(string) bool) bool {
	if !p.IsWeak() {
		deadline := time.Now().Add(check.Budget)
		fresh, _ := p.linearize(p.attempts(ops, never, reads...), deadline)
		if fresh != scenarios.Fail {
			return true
		}
		stale, _ := p.linearize(p.attempts(ops, never), deadline)
		return stale == scenarios.Fail
	}
	isKept := func(change *scenarios.Operation) bool { return isAnswered(change) && !isLost(change.First().From) }
	return !slices.ContainsFunc(reads, func(read *scenarios.Operation) bool {
		if p.HasRegisters() {
			return !p.showsLastWrite(ops, read, isKept)
		}
		return !p.isSum(ops, read, isKept)
	})
}

func isAnswered(op *scenarios.Operation) bool {
	return op.First() != nil && op.First().Flaw == ""
}

// showsLastWrite lets any write win, unless its own server has acknowledged a later one.
func (p Promise) showsLastWrite(ops []*scenarios.Operation, read *scenarios.Operation, isKept func(*scenarios.Operation) bool) bool {
	writes := slices.DeleteFunc(slices.Clone(ops), func(op *scenarios.Operation) bool { return p.Operation(op.Op).ReadOnly })
	isOverwritten := func(write *scenarios.Operation) bool {
		return isAnswered(write) && write.Repeats == 0 && slices.ContainsFunc(writes, func(later *scenarios.Operation) bool {
			return isKept(later) && later.Repeats == 0 && later.First().From == write.First().From && later.Call > write.First().At
		})
	}
	return !slices.ContainsFunc(writes, isKept) || slices.ContainsFunc(writes, func(write *scenarios.Operation) bool {
		return write.Args[Value] == read.First().Result[Value] && !isOverwritten(write)
	})
}
