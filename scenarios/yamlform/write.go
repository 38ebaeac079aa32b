package yamlform

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
)

// Format writes a scenario with its scripts inlined.
func Format(s *scenarios.Scenario) (string, error) {
	d := document{
		Name: s.Name, Assignment: yamlfile.At(s.Assignment), Checkpoint: s.Checkpoint, Unenforced: s.Unenforced,
		Start: yamlfile.At(s.Start), SlotMS: yamlfile.At(strconv.FormatInt(s.SlotLength.Milliseconds(), 10)),
		Tags:  convert(s.Tags, func(tag string) string { return tag[1:] }),
		Cuts:  convert(s.Cuts, func(slot int) int { return slot }),
		Waits: convert(s.Waits, func(w scenarios.Wait) wait { return wait{w.Slot, fmt.Sprint(w.Length.Seconds())} }),
		Servers: convert(s.Servers, func(s scenarios.Server) server {
			return server{ID: s.ID, Role: s.Role, Address: s.Address, StartSlot: s.StartSlot}
		}),
		Schedule:   convert(s.Schedule.Runs(), func(span scenarios.Span) slots { return slotsOf(span, s.Schedule.At(span.First)) }),
		Operations: convert(assignment.Moments(s), momentOf),
		Expect:     convert(s.Expect, expectationOf),
	}
	if s.Order != nil {
		d.Order = yamlfile.At(&order{})
		for _, link := range s.Order.First {
			d.Order.Value.First = append(d.Order.Value.First, link.String())
		}
	}
	for _, c := range s.Clients {
		if assignment.Scripted(c) {
			steps := convert(assignment.Blocks(c.Steps), func(b assignment.Block) string { return repeated(b.Times, b.Text()) })
			d.Clients = append(d.Clients, yamlfile.At(client{ID: c.ID, Loop: c.Loop, Steps: steps}))
		}
	}
	var root yaml.Node
	if err := root.Encode(d); err != nil {
		return "", err
	}
	restyle(&root, "")
	var b strings.Builder
	encoder := yaml.NewEncoder(&b)
	encoder.SetIndent(2)
	err := encoder.Encode(&root)
	return b.String(), err
}

func convert[From, To any](items []From, f func(From) To) (converted []at[To]) {
	for _, item := range items {
		converted = append(converted, yamlfile.At(f(item)))
	}
	return converted
}

func repeated(times int, text string) string {
	if times == 1 {
		return text
	}
	return fmt.Sprintf("%d x %s", times, text)
}

func slotsOf(span scenarios.Span, state scenarios.Slot) slots {
	s := slots{Slots: span.String(), Frozen: state.Frozen, Crashed: state.Crashed, Suspected: state.Suspected, Suspects: map[string][]string{}}
	for _, suspicion := range state.Suspicions {
		s.Suspects[suspicion.By] = append(s.Suspects[suspicion.By], suspicion.Of)
	}
	return s
}

func faultOf(f *scenarios.Fault) moment {
	m := moment{Slot: f.Slots.First, Fault: string(f.Kind), From: f.From, To: f.To, Trigger: string(f.Trigger), DelayMS: int(f.Delay.Milliseconds())}
	m.Message, m.Place = f.Pick.Name, f.Pick.Place
	if f.Slots.Last > m.Slot {
		m.Until = f.Slots.Last
	}
	if f.Count == scenarios.EveryCount {
		m.After = everyCount
	} else if f.Counts() {
		m.After = strconv.Itoa(f.Count)
	}
	return m
}

func momentOf(m assignment.Moment) moment {
	if m.Fault != nil {
		return faultOf(m.Fault)
	}
	operations := convert(m.Rows, func(row assignment.Repeated) operation {
		return operation{Client: row.Client, Do: repeated(row.Times, row.Request.Text)}
	})
	if len(operations) == 1 {
		return moment{Slot: m.Slot, Client: operations[0].Value.Client, Do: operations[0].Value.Do}
	}
	return moment{Slot: m.Slot, AtOnce: operations}
}

func expectationOf(e scenarios.Expectation) expectation {
	written := expectation{
		Kind: string(e.Kind), Premise: e.Premise, Client: e.Client, Before: e.Before, Account: e.Account, OneOf: e.OneOf, Subject: e.Subject, Servers: e.Servers,
	}
	written.Clients, written.Least = e.Clients, e.Least
	if e.Kind == scenarios.Joint || e.Kind == scenarios.MessageBound {
		written.Most = &e.Most
	}
	if e.Slots != (scenarios.Span{}) {
		written.Slots = e.Slots.String()
	}
	written.Rows = convert(e.Rows, func(row scenarios.Row) map[string]string {
		cells := assignment.RowCells(row)
		if numbers, numbered := cells[assignment.NumberColumn]; numbered {
			delete(cells, assignment.NumberColumn)
			cells[numberKey] = numbers
		}
		return cells
	})
	return written
}

var (
	numeral = lazy.MustCompile(`^(0|[1-9]\d{0,14})(\.\d+)?$`)
	// longLists get a line for each item.
	longLists = []string{"servers", "schedule", "clients", "steps", "operations", "at_once", "expect", "rows"}
	// leadingColumns come first in a row, which as a map would be in alphabetical order.
	leadingColumns = []string{numberKey, scenarios.SlotColumn, scenarios.OperationColumn}
)

// restyle puts all that is short on one line, and takes the quotes off numbers. It reports whether
// the node is short.
func restyle(node *yaml.Node, key string) bool {
	short := node.Kind != yaml.SequenceNode || !slices.Contains(longLists, key)
	switch node.Kind {
	case yaml.ScalarNode:
		if numeral.MatchString(node.Value) {
			node.Tag, node.Style = "", 0
		}
		return true
	case yaml.MappingNode:
		if key == "rows" {
			sortColumns(node)
		}
		for i := 0; i < len(node.Content); i += 2 {
			restyle(node.Content[i], "")
			inner := node.Content[i].Value
			if key == "suspects" || key == "expect" && (inner == "servers" || inner == "clients") {
				inner = ""
			}
			short = restyle(node.Content[i+1], inner) && short
		}
	default:
		for _, item := range node.Content {
			restyle(item, key)
		}
	}
	if short {
		node.Style = yaml.FlowStyle
	}
	return short
}

func sortColumns(row *yaml.Node) {
	pairs := slices.Collect(slices.Chunk(row.Content, 2))
	rank := func(pair []*yaml.Node) uint { return uint(slices.Index(leadingColumns, pair[0].Value)) }
	slices.SortStableFunc(pairs, func(a, b []*yaml.Node) int { return cmp.Compare(rank(a), rank(b)) })
	row.Content = slices.Concat(pairs...)
}
