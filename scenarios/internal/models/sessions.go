package models

import (
	"cmp"
	"slices"
	"sort"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// The session guarantees of Terry and others (1994).
const (
	ReadYourWrites    = "read-your-writes"
	MonotonicReads    = "monotonic-reads"
	MonotonicWrites   = "monotonic-writes"
	WritesFollowReads = "writes-follow-reads"
)

// SessionGuarantees lists all four.
var SessionGuarantees = []string{ReadYourWrites, MonotonicReads, MonotonicWrites, WritesFollowReads}

// need is a write that must be visible, and the guarantee that says so. A write is known by its place in the history.
type need struct {
	write int
	rule  string
}

// sessions takes each key to keep the last of its writes, in one order that all servers agree on. The
// guarantees each put some writes before others, and are broken if no order is left.
type sessions struct {
	model      *Model
	guarantees []string
	ops        []*scenarios.Operation
	order      *precedence
	// writes holds them by key and value.
	writes map[[2]string][]int
	// pasts holds by client what must be visible wherever a later write of its own is. pastOf says how much of that a write has.
	pasts  map[string][]need
	pastOf map[int]int
}

// view is the writes that must be visible to one client.
type view struct {
	keys map[string]*frontier
	has  map[int]bool
	// taken says how much of each client's past it has.
	taken map[string]int
}

// KeepsSessions is the rule for some guarantees.
func (m *Model) KeepsSessions(guarantees []string) check.Rule {
	return func(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		s := &sessions{
			model: m, guarantees: guarantees, ops: h.Operations, order: newPrecedence(len(h.Operations)),
			writes: map[[2]string][]int{}, pasts: map[string][]need{}, pastOf: map[int]int{},
		}
		for i, op := range s.ops {
			if s.isWrite(op) {
				name := [2]string{m.part(op.Request), op.Args[Value]}
				s.writes[name] = append(s.writes[name], i)
			}
		}
		// A read may return a write that was called after it, so all writes get their needs first.
		s.orderWrites()
		return s.judgeReads()
	}
}

func (s *sessions) isWrite(op *scenarios.Operation) bool {
	return !s.model.Operation(op.Op).ReadOnly
}

// learned gives the write that a client surely knows of after an operation, with the first rule for its own and the second for
// one that it has read. It reports false if there is none, or if that rule is not promised.
func (s *sessions) learned(i int, ofWrite, ofRead string) (need, bool) {
	op := s.ops[i]
	switch {
	case !isAnswered(op):
		return need{}, false
	case s.isWrite(op):
		return need{i, ofWrite}, slices.Contains(s.guarantees, ofWrite)
	}
	sources := s.sources(op)
	if len(sources) != 1 || s.mayBeInitial(op) {
		return need{}, false
	}
	return need{sources[0], ofRead}, slices.Contains(s.guarantees, ofRead)
}

// sources lists the writes that a read can have returned.
func (s *sessions) sources(read *scenarios.Operation) []int {
	all := s.writes[[2]string{s.model.part(read.Request), read.First().Result[Value]}]
	return all[:sort.Search(len(all), func(i int) bool { return s.ops[all[i]].Call > read.First().At })]
}

func (s *sessions) mayBeInitial(read *scenarios.Operation) bool {
	return read.First().Result[Value] == cmp.Or(s.model.Initial, Absent)
}

func viewIn(views map[string]*view, client string) *view {
	if views[client] == nil {
		views[client] = &view{keys: map[string]*frontier{}, has: map[int]bool{}, taken: map[string]int{}}
	}
	return views[client]
}

func (s *sessions) frontierIn(v *view, i int) *frontier {
	key := s.model.part(s.ops[i].Request)
	if v.keys[key] == nil {
		v.keys[key] = newFrontier(s.order)
	}
	return v.keys[key]
}

// add reports false if the view has the write already.
func (s *sessions) add(v *view, n need) bool {
	if v.has[n.write] {
		return false
	}
	v.has[n.write] = true
	// A copy of a write that was repeated may take effect at any time, so nothing surely wins over it.
	s.frontierIn(v, n.write).add(n, s.ops[n.write].Repeats > 0)
	return true
}

func (s *sessions) orderWrites() {
	views := map[string]*view{}
	for i, op := range s.ops {
		v := viewIn(views, op.Client)
		if s.isWrite(op) {
			s.pastOf[i] = len(s.pasts[op.Client])
			s.frontierIn(v, i).putBefore(i)
		}
		n, isKnown := s.learned(i, MonotonicWrites, WritesFollowReads)
		if isKnown && s.add(v, n) {
			s.pasts[op.Client] = append(s.pasts[op.Client], n)
		}
	}
}

func (s *sessions) judgeReads() *scenarios.Finding {
	views := map[string]*view{}
	for i, op := range s.ops {
		v := viewIn(views, op.Client)
		if !s.isWrite(op) && isAnswered(op) {
			finding := s.judgeRead(op, s.frontierIn(v, i))
			if finding != nil {
				return finding
			}
		}
		n, isKnown := s.learned(i, ReadYourWrites, MonotonicReads)
		if isKnown {
			s.show(v, n)
		}
	}
	return nil
}

// show adds a write to a view, with all that must be visible wherever that is.
func (s *sessions) show(v *view, first need) {
	for open := []need{first}; len(open) > 0; open = open[1:] {
		writer, past := s.ops[open[0].write].Client, s.pastOf[open[0].write]
		if s.add(v, open[0]) && past > v.taken[writer] {
			open = append(open, s.pasts[writer][v.taken[writer]:past]...)
			v.taken[writer] = past
		}
	}
}

func (s *sessions) judgeRead(read *scenarios.Operation, visible *frontier) *scenarios.Finding {
	sources, isInitial := s.sources(read), s.mayBeInitial(read)
	var missed *need
	switch {
	case len(sources) == 0 && !isInitial:
		return check.Breach("written", "%s gave %s, which nobody had written.", read, describe(read))
	case len(sources) == 0:
		missed = visible.any()
	case len(sources) == 1 && !isInitial:
		missed = visible.laterThan(sources[0])
		visible.putBefore(sources[0])
	}
	if missed == nil {
		return nil
	}
	return check.Breach(missed.rule, "server %s answered %s with %s, which is older than %s.", read.First().From, read, describe(read), s.ops[missed.write])
}
