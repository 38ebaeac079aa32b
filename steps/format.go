package steps

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxRemarks on the schedule make up a feature's description.
const maxRemarks = 12

// writer is the inverse of the sentences.
type writer struct {
	// premise is set while premises are written.
	premise bool
	strings.Builder
	scenario   *scenarios.Scenario
	assignment *assignment.Assignment
	// keyword starts the next step. After one step it is "And".
	keyword string
}

// Format writes a scenario as a feature. Addresses and the start time are left out, as they mean
// nothing to a run.
func Format(s *scenarios.Scenario, a *assignment.Assignment) string {
	w := &writer{scenario: s, assignment: a}
	w.heading("", "Feature")
	fmt.Fprintf(&w.Builder, "\n  Scenario: %s\n", w.name())
	w.steps()
	return w.String()
}

// FormatPart is Format for one scenario among several of a feature.
func FormatPart(s *scenarios.Scenario, a *assignment.Assignment) string {
	w := &writer{scenario: s, assignment: a}
	w.heading("  ", "Scenario")
	w.steps()
	return w.String()
}

func (w *writer) name() string {
	return strings.Join(strings.Fields(textfile.Printable(w.scenario.Name)), " ")
}

func (w *writer) heading(indent, keyword string) {
	tags := append([]string{"@" + w.assignment.Name}, w.scenario.Tags...)
	fmt.Fprintf(&w.Builder, "%s%s\n%s%s: %s\n", indent, strings.Join(tags, " "), indent, keyword, w.name())
	remarks := w.assignment.Explain(w.scenario)
	if len(remarks) > maxRemarks {
		remarks = append(remarks[:maxRemarks], "boneyard lint explains the later slots.")
	}
	for _, remark := range append(remarks, assignment.Pacing(w.scenario)...) {
		fmt.Fprintf(&w.Builder, "%s  %s\n", indent, remark)
	}
}

func (w *writer) steps() {
	w.keyword = "Given"
	w.servers()
	w.schedule()
	w.keyword = "When"
	w.scripts()
	w.moments()
	w.keyword = "Then"
	w.expectations()
}

func (w *writer) step(format string, args ...any) {
	if w.premise {
		format = premiseWords + format
	}
	fmt.Fprintf(&w.Builder, "    %s %s\n", w.keyword, fmt.Sprintf(format, args...))
	w.keyword = "And"
}

var cellEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`)

// table leaves out the columns that hold nothing but their blank, which is "" unless given.
func (w *writer) table(columns []string, blanks map[string]string, rows []map[string]string) {
	all := columns
	columns = slices.DeleteFunc(slices.Clone(columns), func(column string) bool {
		return !slices.ContainsFunc(rows, func(row map[string]string) bool {
			cell, given := row[column]
			return given && cell != blanks[column]
		})
	})
	if len(columns) == 0 {
		columns = all[len(all)-1:]
	}
	lines := [][]string{columns}
	for _, row := range rows {
		cells := make([]string, len(columns))
		for i, column := range columns {
			cell, given := row[column]
			if !given {
				cell = blanks[column]
			}
			cells[i] = cell
		}
		lines = append(lines, cells)
	}
	w.rows(lines)
}

func (w *writer) rows(table [][]string) {
	var lines [][]string
	for _, row := range table {
		var cells []string
		for _, cell := range row {
			cells = append(cells, cellEscapes.Replace(cell))
		}
		lines = append(lines, cells)
	}
	for _, line := range textfile.Table(lines) {
		fmt.Fprintf(&w.Builder, "      %s\n", line)
	}
}

func (w *writer) servers() {
	var counts []string
	var roles []assignment.Role
	countable, next := true, map[string]int{}
	for _, role := range w.assignment.Roles {
		group := w.scenario.Group(role.Name)
		if len(group) > 0 {
			counts, roles = append(counts, textfile.Count(len(group), role.Noun)), append(roles, role)
		}
		for _, id := range group {
			countable = countable && id == role.ID(next[role.Prefix])
			next[role.Prefix]++
		}
	}
	if countable {
		for pair := range slices.Chunk(counts, 2) {
			w.step("%s", strings.Join(pair, " and "))
		}
		roles = nil
	}
	for _, role := range roles {
		if group := w.scenario.Group(role.Name); len(group) == 1 {
			w.step("the %s is %s", role.Noun, group[0])
		} else {
			w.step("the %ss are %s", role.Noun, textfile.List(group, "and"))
		}
	}
	if w.scenario.Checkpoint {
		w.step("%s", w.assignment.Checkpoint.Sentence)
	}
}

func (w *writer) schedule() {
	s := w.scenario
	if s.SlotLength != scenarios.DefaultSlotLength {
		w.step("each slot lasts %d ms", s.SlotLength.Milliseconds())
	}
	if runs := s.Schedule.Runs(); len(runs) == 1 && s.Schedule.At(1).Equal(scenarios.Slot{}) {
		w.step("%s without faults", textfile.Count(len(s.Schedule), "slot"))
	} else {
		var rows []map[string]string
		for _, span := range runs {
			state := s.Schedule.At(span.First)
			rows = append(rows, map[string]string{
				"slot": span.String(), "frozen": strings.Join(state.Frozen, ", "), "crashed": strings.Join(state.Crashed, ", "),
				"suspected": strings.Join(state.Suspected, ", "), "suspicions": describeSuspicions(state.Suspicions),
			})
		}
		w.step("the schedule:")
		w.table([]string{"slot", "frozen", "crashed", "suspected", "suspicions"}, nil, rows)
	}
	for _, server := range s.Servers {
		if server.StartSlot > 0 {
			w.step("server %s starts in slot %d", server.ID, server.StartSlot)
		}
	}
	if s.Unenforced {
		w.step("freezes are announced but not enforced")
	}
	for _, slot := range s.Cuts {
		w.step("the servers' connections break at the start of slot %d", slot)
	}
	for _, wait := range s.Waits {
		w.step("%v real seconds pass in slot %d", wait.Length.Seconds(), wait.Slot)
	}
	if s.Order != nil {
		w.step("%s", describeOrder(s.Order))
	}
}

func describeOrder(order *scenarios.Order) string {
	text, separator := oneAtATime, ", first "
	for _, link := range order.First {
		text += separator + link.String()
		separator = ", "
	}
	return text
}

func describeSuspicions(suspicions []scenarios.Suspicion) string {
	var clauses []string
	for _, span := range scenarios.Fold(len(suspicions), func(a, b int) bool { return suspicions[a-1].By == suspicions[b-1].By }) {
		var suspected []string
		for _, suspicion := range suspicions[span.First-1 : span.Last] {
			suspected = append(suspected, suspicion.Of)
		}
		clauses = append(clauses, suspicions[span.First-1].By+" suspects "+textfile.List(suspected, "and"))
	}
	return strings.Join(clauses, "; ")
}

var onceIsBlank = map[string]string{"times": "1"}

func (w *writer) scripts() {
	clients := slices.DeleteFunc(slices.Clone(w.scenario.Clients), func(c scenarios.Client) bool { return !assignment.Scripted(c) })
	alike := func(a, b int) bool {
		return clients[a-1].Loop == clients[b-1].Loop && slices.EqualFunc(clients[a-1].Steps, clients[b-1].Steps, assignment.SameStep)
	}
	for _, span := range scenarios.Fold(len(clients), alike) {
		var ids []string
		for _, client := range clients[span.First-1 : span.Last] {
			ids = append(ids, client.ID)
		}
		first, noun, verb := clients[span.First-1], "client", "run%s"
		if first.Loop {
			verb = "loop%s over"
		}
		ending := "s"
		if len(ids) > 1 {
			noun, ending = "clients", ""
		}
		w.step("%s %s %s these steps:", noun, textfile.List(ids, "and"), fmt.Sprintf(verb, ending))
		var rows []map[string]string
		for _, block := range assignment.Blocks(first.Steps) {
			rows = append(rows, map[string]string{"times": strconv.Itoa(block.Times), "steps": block.Text()})
		}
		w.table([]string{"times", "steps"}, onceIsBlank, rows)
	}
}

func (w *writer) moments() {
	for _, moment := range assignment.Moments(w.scenario) {
		if moment.Fault != nil {
			w.fault(*moment.Fault)
			continue
		}
		if only := moment.Rows[0]; len(moment.Rows) == 1 {
			w.step("in slot %d client %s %s", moment.Slot, only.Client, w.assignment.Requests.Phrase(only.Request))
			continue
		}
		var rows []map[string]string
		for _, row := range moment.Rows {
			rows = append(rows, map[string]string{"client": row.Client, "operation": row.Request.Text, "times": strconv.Itoa(row.Times)})
		}
		w.step("in slot %d these happen at once:", moment.Slot)
		w.table([]string{"client", "operation", "times"}, onceIsBlank, rows)
	}
}
