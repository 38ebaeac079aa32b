package steps

import (
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// spansPerStep keeps a list of slots to a line.
const spansPerStep = 12

// wordings writes expectations of one kind that follow each other.
var wordings = map[scenarios.Kind]func(*writer, []scenarios.Expectation){
	scenarios.Sees:         oneByOne((*writer).sees),
	scenarios.Answered:     (*writer).answered,
	scenarios.Unanswered:   oneByOne((*writer).unanswered),
	scenarios.Joint:        oneByOne((*writer).joint),
	scenarios.MessageBound: oneByOne((*writer).messageBound),
	scenarios.Custom:       oneByOne(func(w *writer, e scenarios.Expectation) { w.step("%s", e.Subject) }),
}

func oneByOne(word func(*writer, scenarios.Expectation)) func(*writer, []scenarios.Expectation) {
	return func(w *writer, list []scenarios.Expectation) {
		for _, e := range list {
			word(w, e)
		}
	}
}

func (w *writer) expectations() {
	list := w.scenario.Expect
	alike := func(a, b int) bool { return list[a-1].Kind == list[b-1].Kind && list[a-1].Premise == list[b-1].Premise }
	for _, span := range scenarios.Fold(len(list), alike) {
		first := list[span.First-1]
		// A course's own step keeps its whole text.
		w.premise = first.Premise && first.Kind != scenarios.Custom
		word := wordings[first.Kind]
		if word == nil {
			word = (*writer).ownKind
		}
		word(w, list[span.First-1:span.Last])
	}
	w.premise = false
	if !slices.ContainsFunc(list, func(e scenarios.Expectation) bool { return !e.Premise }) {
		w.step("no rule is broken")
	}
}

func (w *writer) sees(e scenarios.Expectation) {
	blanks := map[string]string{}
	for _, column := range w.assignment.Columns() {
		blanks[column] = assignment.Any
	}
	var rows []map[string]string
	for _, row := range e.Rows {
		rows = append(rows, assignment.RowCells(row))
	}
	if e.Servers == nil {
		w.step("client %s sees:", e.Client)
	} else {
		w.step("client %s sees from server %s:", e.Client, e.Servers[0])
	}
	w.table(w.assignment.Columns(), blanks, rows)
}

func (w *writer) joint(e scenarios.Expectation) {
	w.step("%s of clients %s gets %s %s", check.DescribeBounds(e), textfile.List(e.Clients, "and"), e.Subject, strings.Join(e.OneOf, " or "))
}

func (w *writer) messageBound(e scenarios.Expectation) {
	where := "pass between the servers"
	if e.Servers != nil {
		where = "leave server " + textfile.List(e.Servers, "and")
	}
	if e.Slots != (scenarios.Span{}) {
		where += " in " + e.Slots.Slots()
	}
	w.step("at most %d messages %s", e.Most, where)
}

func (w *writer) answered(list []scenarios.Expectation) {
	verb := "are due"
	if w.premise {
		verb = "come"
	}
	for some := range slices.Chunk(list, spansPerStep) {
		if len(some) == 1 {
			w.step("answers %s in %s", verb, some[0].Slots.Slots())
			continue
		}
		var spans []string
		for _, e := range some {
			spans = append(spans, e.Slots.String())
		}
		w.step("answers %s in slots %s", verb, textfile.List(spans, "and"))
	}
}

func (w *writer) unanswered(e scenarios.Expectation) {
	before := "slot " + strconv.Itoa(e.Before)
	if e.Before == w.scenario.HealingSlot() {
		before = "the healing phase"
	}
	switch always := (e.Slots == scenarios.Span{}); {
	case always && e.Client == "":
		w.step("there is no answer before %s", before)
	case always:
		w.step("client %s gets no answer before %s", e.Client, before)
	case e.Client == "":
		w.step("nothing asked in %s is answered before %s", e.Slots.Slots(), before)
	default:
		w.step("nothing that client %s asks in %s is answered before %s", e.Client, e.Slots.Slots(), before)
	}
}

func (w *writer) ownKind(list []scenarios.Expectation) {
	for _, saying := range w.assignment.Say(list) {
		w.step("%s", saying.Text)
		if saying.Table != nil {
			w.rows(saying.Table)
		}
	}
}
