package check

import (
	"cmp"
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// Observation is a run, and what the assignment's rules have made of it.
type Observation struct {
	evidence.Run
	// Scenario is the one that was played.
	Scenario *scenarios.Scenario
	// IsCalmStart says that the Scenario is that of a calm start, whose failure stands for the one that was asked for.
	IsCalmStart bool
	// Remarks are for the report.
	Remarks []string
	// Breaches lists the rules that were broken, or that could not be judged.
	Breaches []scenarios.Finding
	// Stop, like a Halt, says why the expectations cannot be judged. It comes from reading the run, or stands for one.
	Stop *scenarios.Finding
	// Shows, if set, gives the part of an expectation that the run can show, and the history to judge it by. That is nil if it shows none.
	Shows func(scenarios.Expectation) (scenarios.Expectation, *scenarios.History)
}

// IsWhole says whether its expectations can be judged.
func (o Observation) IsWhole() bool {
	return o.Halt == nil && o.Stop == nil
}

// OnlyCells leaves out of a table the cells that a run cannot show.
func OnlyCells(h *scenarios.History, e scenarios.Expectation, isShown func(op *scenarios.Operation, column string) bool) scenarios.Expectation {
	ops := operationsOf(h, e.Client)
	var rows []scenarios.Row
	for place, row := range e.Rows {
		span := cmp.Or(row.Numbers, scenarios.Span{First: place + 1, Last: place + 1})
		for number := span.First; number <= min(span.Last, max(span.First, len(ops)+1)); number++ {
			cells := maps.Clone(row.Cells)
			maps.DeleteFunc(cells, func(column string, _ []string) bool {
				return number <= len(ops) && column != scenarios.OperationColumn && !isShown(ops[number-1], column)
			})
			rows = append(rows, scenarios.Row{Numbers: scenarios.Span{First: number, Last: number}, Cells: cells})
		}
	}
	e.Rows = rows
	return e
}

func operationsOf(h *scenarios.History, client string) []*scenarios.Operation {
	return slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool {
		return op.Origin != scenarios.FromClient || op.Client != client
	})
}
