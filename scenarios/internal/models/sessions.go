package models

import (
	"cmp"
	"slices"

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

// need is a write that must be visible, and the guarantee that says so.
type need struct {
	write *scenarios.Operation
	rule  string
}

// sessions takes each key to keep the last of its writes, in one order that all servers agree on. The
// guarantees each put some writes before others, and are broken if no order is left.
type sessions struct {
	model      *Model
	guarantees []string
	// writes holds them by key and value.
	writes map[[2]string][]*scenarios.Operation
	// before holds what must be visible wherever a write is.
	before map[*scenarios.Operation][]need
	// later holds, for each write, those that must win over it.
	later map[*scenarios.Operation][]*scenarios.Operation
}

// KeepsSessions is the rule for some guarantees.
func (m *Model) KeepsSessions(guarantees []string) check.Rule {
	return func(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		s := &sessions{
			model: m, guarantees: guarantees, writes: map[[2]string][]*scenarios.Operation{},
			before: map[*scenarios.Operation][]need{}, later: map[*scenarios.Operation][]*scenarios.Operation{},
		}
		for _, op := range h.Operations {
			if s.isWrite(op) {
				name := [2]string{m.part(op.Request), op.Args[Value]}
				s.writes[name] = append(s.writes[name], op)
			}
		}
		// A read may return a write that was called after it, so all writes get their needs first.
		s.walk(h, s.noteWrite, nil)
		return s.walk(h, nil, s.judgeRead)
	}
}

func (s *sessions) isWrite(op *scenarios.Operation) bool {
	return !s.model.Operation(op.Op).ReadOnly
}

// past is what a client has written, and the writes that it has read.
type past struct {
	written, read []*scenarios.Operation
}

type visitor func(*scenarios.Operation, past) *scenarios.Finding

func (s *sessions) walk(h *scenarios.History, onWrite, onRead visitor) *scenarios.Finding {
	pasts := map[string]past{}
	for _, op := range h.Operations {
		own, visit := pasts[op.Client], onRead
		if s.isWrite(op) {
			visit = onWrite
		}
		answered := op.First() != nil && op.First().Flaw == ""
		if visit != nil && (answered || s.isWrite(op)) {
			finding := visit(op, own)
			if finding != nil {
				return finding
			}
		}
		switch {
		case !answered:
		case s.isWrite(op):
			own.written = append(own.written, op)
		case len(s.sources(op)) == 1 && !s.mayBeInitial(op):
			own.read = append(own.read, s.sources(op)[0])
		}
		pasts[op.Client] = own
	}
	return nil
}

// sources lists the writes that a read can have returned.
func (s *sessions) sources(read *scenarios.Operation) []*scenarios.Operation {
	all := s.writes[[2]string{s.model.part(read.Request), read.First().Result[Value]}]
	return slices.DeleteFunc(slices.Clone(all), func(write *scenarios.Operation) bool { return write.Call > read.First().At })
}

func (s *sessions) mayBeInitial(read *scenarios.Operation) bool {
	return read.First().Result[Value] == cmp.Or(s.model.Initial, Absent)
}

func (s *sessions) needs(writes []*scenarios.Operation, rule string) (list []need) {
	for i := 0; i < len(writes) && slices.Contains(s.guarantees, rule); i++ {
		list = append(list, need{writes[i], rule})
	}
	return list
}

func (s *sessions) noteWrite(write *scenarios.Operation, own past) *scenarios.Finding {
	s.before[write] = slices.Concat(s.needs(own.written, MonotonicWrites), s.needs(own.read, WritesFollowReads))
	for _, n := range s.before[write] {
		if s.model.part(n.write.Request) == s.model.part(write.Request) {
			s.order(n.write, write)
		}
	}
	return nil
}

// order leaves out a write that was repeated, since a copy of it may take effect at any time.
func (s *sessions) order(earlier, later *scenarios.Operation) {
	if earlier.Repeats == 0 && earlier != later && !slices.Contains(s.later[earlier], later) {
		s.later[earlier] = append(s.later[earlier], later)
	}
}

func (s *sessions) precedes(earlier, later *scenarios.Operation) bool {
	seen := map[*scenarios.Operation]bool{}
	for open := slices.Clone(s.later[earlier]); len(open) > 0; open = open[1:] {
		if !seen[open[0]] {
			seen[open[0]] = true
			open = append(open, s.later[open[0]]...)
		}
	}
	return seen[later]
}

func (s *sessions) judgeRead(read *scenarios.Operation, own past) *scenarios.Finding {
	sources, isInitial := s.sources(read), s.mayBeInitial(read)
	if len(sources) == 0 && !isInitial {
		return check.Breach("written", "%s gave %s, which nobody had written.", read, describe(read))
	}
	if len(sources) > 1 || len(sources) == 1 && isInitial {
		return nil
	}
	seen := map[*scenarios.Operation]bool{}
	for open := slices.Concat(s.needs(own.written, ReadYourWrites), s.needs(own.read, MonotonicReads)); len(open) > 0; open = open[1:] {
		n := open[0]
		if seen[n.write] {
			continue
		}
		seen[n.write] = true
		open = append(open, s.before[n.write]...)
		switch {
		case s.model.part(n.write.Request) != s.model.part(read.Request):
		case isInitial || s.precedes(sources[0], n.write):
			return check.Breach(n.rule, "server %s answered %s with %s, which is older than %s.", read.First().From, read, describe(read), n.write)
		default:
			s.order(n.write, sources[0])
		}
	}
	return nil
}
