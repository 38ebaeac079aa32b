package reports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// maxGridRows of a schedule are shown. The timeline has the rest.
const maxGridRows = 200

// unnamedLeader is for the stored reports that have leaders but no word for them.
const unnamedLeader = "primary"

// standing is how a server is in a slot. Each part is empty, or its words.
type standing struct {
	Leads     string `json:"leads,omitempty"`
	Down      string `json:"down,omitempty"`
	Suspected string `json:"suspected,omitempty"`
}

func (s standing) String() string {
	return strings.Join(slices.DeleteFunc([]string{s.Leads, s.Down, s.Suspected}, func(words string) bool { return words == "" }), ", ")
}

func standingOf(run *scenarios.Run, slot int, id string) (result standing) {
	s, state := &scenarios.Scenario{Servers: run.Servers, Schedule: run.Schedule}, run.Schedule.At(slot)
	if run.Leaders[slot] == id {
		result.Leads = cmp.Or(run.Leader, unnamedLeader)
	}
	switch {
	case slices.Contains(state.Crashed, id):
		result.Down = "crashed"
	case !s.Running(slot, id):
		result.Down = "not started"
	case !s.Active(slot, id):
		result.Down = "frozen"
	}
	var suspecting []string
	for _, suspicion := range state.Suspicions {
		if suspicion.Of == id {
			suspecting = append(suspecting, suspicion.By)
		}
	}
	if slices.Contains(state.Suspected, id) {
		result.Suspected = "suspected"
	} else if suspecting != nil {
		result.Suspected = "suspected by " + strings.Join(suspecting, " ")
	}
	return result
}

// gridRow is a run of slots that look the same.
type gridRow struct {
	Slots string
	Cells []standing
}

func grid(run *scenarios.Run) []gridRow {
	cells := func(slot int) (row []standing) {
		for _, server := range run.Servers {
			row = append(row, standingOf(run, slot, server.ID))
		}
		return row
	}
	var rows []gridRow
	for i, span := range scenarios.Fold(len(run.Schedule), func(a, b int) bool { return slices.Equal(cells(a), cells(b)) }) {
		if i == maxGridRows {
			rows = append(rows, gridRow{Slots: "…"})
			break
		}
		rows = append(rows, gridRow{span.String(), cells(span.First)})
	}
	return append(rows, gridRow{"healing", cells(len(run.Schedule) + 1)})
}
