package assignment

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// NumberColumn picks the operations that a row describes.
	NumberColumn = "#"
	// Any is the cell that accepts every value.
	Any = "any"
)

var alternatives = lazy.MustCompile(`(?i)\s+or\s+`)

// Expect adds an expectation. The clients and the schedule come before it.
func (b *Builder) Expect(e scenarios.Expectation) error {
	if err := b.vet(&e); err != nil {
		return err
	}
	b.Scenario.Expect = append(b.Scenario.Expect, e)
	return nil
}

var commonKinds = map[scenarios.Kind]Kind{
	scenarios.Sees:         {Uses: []string{"client", "servers", "rows"}, Vet: vetRows, Undue: undueRows},
	scenarios.Joint:        {Uses: []string{"clients", "subject", "one_of", "at_least", "at_most"}, Vet: vetJoint, Verify: check.Joint},
	scenarios.MessageBound: {Uses: []string{"servers", "slots", "at_most"}, Vet: vetBound, Verify: check.MessageBound, Undue: undueBound},
	scenarios.Answered:     {Uses: []string{"slots"}, Vet: vetAnswered, Undue: undueAnswers},
	scenarios.Unanswered:   {Uses: []string{"client", "slots", "before"}, Vet: vetUnanswered},
}

func (a *Assignment) kind(name scenarios.Kind) (Kind, error) {
	all := maps.Clone(commonKinds)
	maps.Copy(all, a.Kinds)
	if kind, known := all[name]; known {
		return kind, nil
	}
	var names []string
	for _, known := range slices.Sorted(maps.Keys(all)) {
		names = append(names, string(known))
	}
	return Kind{}, textfile.Unknown("kind of expectation", string(name), names)
}

// checkParts refuses a part that would be ignored, since its author takes it to be checked.
func checkParts(e *scenarios.Expectation, kind Kind) error {
	needs := kind.Sentence.uses()
	uses := slices.Concat(needs, kind.Uses)
	given := map[string]bool{
		"client": e.Client != "", "slots": e.Slots != scenarios.Span{}, "before": e.Before != 0,
		"account": e.Account != "", "one_of": len(e.OneOf) > 0, "rows": len(e.Rows) > 0,
		"subject": e.Subject != "", "servers": len(e.Servers) > 0,
		"clients": len(e.Clients) > 0, "at_least": e.Least != 0, "at_most": e.Most != 0,
	}
	for _, part := range slices.Sorted(maps.Keys(given)) {
		if given[part] && !slices.Contains(uses, part) {
			return textfile.Hintf("remove it", "an expectation of the kind %s has no %s", e.Kind, part)
		}
		if !given[part] && slices.Contains(needs, part) {
			return textfile.Hintf("add it", "an expectation of the kind %s needs %s", e.Kind, part)
		}
	}
	return nil
}

func (b *Builder) vet(e *scenarios.Expectation) error {
	kind, err := b.Assignment.kind(e.Kind)
	if err == nil {
		err = checkParts(e, kind)
	}
	if err != nil {
		return err
	}
	if e.Client != "" {
		e.Client, err = b.clientID(e.Client)
		if err != nil {
			return err
		}
	}
	if e.Slots != (scenarios.Span{}) {
		if err := b.mention(e.Slots.Last); err != nil {
			return err
		}
	}
	if e.Servers, err = b.ServerIDs(e.Servers); err != nil || kind.Vet == nil {
		return err
	}
	return kind.Vet(b, e)
}

func (b *Builder) clientID(text string) (string, error) {
	var ids []string
	for _, client := range b.Scenario.Clients {
		ids = append(ids, client.ID)
	}
	return b.find("client", text, ids)
}

func vetAnswered(_ *Builder, e *scenarios.Expectation) error {
	if e.Slots == (scenarios.Span{}) {
		return textfile.Hintf("name the slots", "the expectation does not say in which slots answers are due")
	}
	return nil
}

func vetUnanswered(b *Builder, e *scenarios.Expectation) error {
	if e.Before <= max(1, e.Slots.First) {
		return textfile.Hintf("name a later slot", "no answer could come before slot %d anyway", e.Before)
	}
	return b.mention(e.Before - 1)
}

// HealingSlot is the slot after the schedule, as far as that is known.
func (b *Builder) HealingSlot() int {
	return max(1, len(b.described), b.lastMentioned) + 1
}

func vetRows(_ *Builder, e *scenarios.Expectation) error {
	if e.Client == "" || len(e.Rows) == 0 {
		return textfile.Hintf("name a client, and add a row for each of its operations", "no outputs are listed")
	}
	if len(e.Servers) > 1 {
		return textfile.Hintf("give each server a table of its own", "the outputs are those of several servers")
	}
	for _, row := range e.Rows {
		if (row.Numbers == scenarios.Span{}) != (e.Rows[0].Numbers == scenarios.Span{}) {
			return textfile.Hintf("number every row, or none", "only some rows have a number")
		}
	}
	return nil
}

// Columns lists the columns of expected outputs.
func (a *Assignment) Columns() []string {
	columns := []string{NumberColumn, scenarios.SlotColumn, scenarios.OperationColumn}
	if a.Requests.Roles != nil {
		columns = append(columns, scenarios.RoleColumn)
	}
	return append(columns, a.Requests.Results...)
}

// ParseRow reads a row of expected outputs from its cells, by column.
func (a *Assignment) ParseRow(cells map[string]string) (row scenarios.Row, err error) {
	row.Cells = map[string][]string{}
	for _, column := range slices.Sorted(maps.Keys(cells)) {
		text := strings.TrimSpace(cells[column])
		switch {
		case !slices.Contains(a.Columns(), column):
			err = textfile.Unknown("column", column, a.Columns())
		case column == NumberColumn:
			row.Numbers, err = scenarios.ParseSpan(text, 1e9)
		case strings.EqualFold(text, Any):
		default:
			row.Cells[column], err = a.parseCell(column, text)
		}
		if err != nil {
			return row, err
		}
	}
	return row, nil
}

func (a *Assignment) parseCell(column, text string) ([]string, error) {
	switch {
	case column == scenarios.OperationColumn:
		request, err := a.Requests.Parse(text)
		return []string{request.Text}, err
	case column == scenarios.SlotColumn:
		return parseSlotCell(text)
	case column == scenarios.RoleColumn && a.Requests.Roles != nil:
		if !slices.Contains(a.Requests.Roles, strings.ToLower(text)) {
			return nil, textfile.Unknown("role", text, a.Requests.Roles)
		}
		return []string{strings.ToLower(text)}, nil
	case text == "":
		return []string{""}, nil
	}
	values := alternatives.Split(text, -1)
	for i, value := range values {
		var err error
		if a.Failures.Crashes && strings.EqualFold(value, scenarios.LostCell) {
			values[i] = scenarios.LostCell
		} else if values[i], err = a.Requests.ParseResult(value); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// parseSlotCell sorts the slots, since a run waits for an answer in the last of them.
func parseSlotCell(text string) ([]string, error) {
	var slots []int
	for _, item := range alternatives.Split(text, -1) {
		slot, ok := number.Whole(item)
		if !ok || slot < 1 || slot > scenarios.MaxSlots+1 {
			return nil, textfile.Hintf(fmt.Sprintf(`write a number, "2 or 3", or %q`, Any), "%q is not a slot", item)
		}
		slots = append(slots, int(slot))
	}
	var texts []string
	for _, slot := range slices.Sorted(slices.Values(slots)) {
		texts = append(texts, strconv.Itoa(slot))
	}
	return texts, nil
}
