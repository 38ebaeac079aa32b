package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	noAnswer = "(no answer)"
	// diffContext equal rows are shown around each difference, and maxDiffRows in all.
	diffContext = 3
	maxDiffRows = 60
	maxCell     = 200
)

// Sees judges an expectation of that kind. Results lists the assignment's result columns.
func Sees(h *scenarios.History, e scenarios.Expectation, results []string) *scenarios.Finding {
	ops := operationsOf(h, e.Client)
	c := comparison{client: e.Client, columns: []string{scenarios.OperationColumn}}
	if e.Servers != nil {
		c.server = e.Servers[0]
	}
	for _, column := range slices.Concat([]string{scenarios.SlotColumn, scenarios.RoleColumn}, results) {
		if slices.Contains(c.columns, column) {
			continue
		}
		if slices.ContainsFunc(e.Rows, func(row scenarios.Row) bool { return row.Cells[column] != nil }) {
			c.columns = append(c.columns, column)
		}
	}
	if len(e.Rows) > 0 && e.Rows[0].Numbers != (scenarios.Span{}) {
		for _, row := range e.Rows {
			// One missing operation is enough to show, however long the range.
			for number := row.Numbers.First; number <= min(row.Numbers.Last, max(row.Numbers.First, len(ops)+1)); number++ {
				c.compare(number, &row, ops)
			}
		}
	} else {
		for i := range max(len(e.Rows), len(ops)) {
			if i < len(e.Rows) {
				c.compare(i+1, &e.Rows[i], ops)
			} else {
				c.compare(i+1, nil, ops)
			}
		}
	}
	switch {
	case c.finding != nil:
		c.finding.Detail = diff(append([]string{"#"}, c.columns...), c.expected, c.seen)
	case c.server != "" && !slices.ContainsFunc(ops, func(op *scenarios.Operation) bool { return c.answerTo(op) != nil }):
		message := fmt.Sprintf("Server %s gave client %s no answer, so there was none to compare.", c.server, c.client)
		return &scenarios.Finding{Verdict: scenarios.NotApplicable, Message: message}
	}
	return c.finding
}

// comparison builds the two tables. A cell that is acceptable reads the same in both.
type comparison struct {
	client string
	// server is "" where the first answers count.
	server         string
	columns        []string
	expected, seen [][]string
	finding        *scenarios.Finding
}

func (c *comparison) answerTo(op *scenarios.Operation) *scenarios.Answer {
	if c.server == "" {
		return op.First()
	}
	return op.AnswerOf(c.server)
}

func (c *comparison) differs(format string, args ...any) {
	if c.finding == nil {
		c.finding = Breach(Expected, format, args...)
	}
}

func (c *comparison) compare(number int, row *scenarios.Row, ops []*scenarios.Operation) {
	expected, seen := []string{strconv.Itoa(number)}, []string{strconv.Itoa(number)}
	if number > len(ops) {
		c.differs("client %s asked for %s, but there is a row for operation #%d.", c.client, textfile.Count(len(ops), "operation"), number)
		for _, column := range c.columns {
			expected = append(expected, strings.Join(row.Cells[column], " or "))
		}
		c.expected = append(c.expected, expected)
		return
	}
	op := ops[number-1]
	for _, column := range c.columns {
		value := cell(op, c.answerTo(op), column)
		seen = append(seen, textfile.Shorten(value, maxCell))
		if row == nil {
			continue
		}
		acceptable := row.Cells[column]
		isJudged := acceptable != nil && !c.excuses(op, row, column)
		if isJudged && !slices.Contains(acceptable, value) {
			c.explain(op, column, textfile.Shorten(value, maxCell), strings.Join(acceptable, " or "))
			value = strings.Join(acceptable, " or ")
		}
		expected = append(expected, textfile.Shorten(value, maxCell))
	}
	c.seen = append(c.seen, seen)
	if row == nil {
		c.differs("%s has no row among the expected outputs.", op)
		return
	}
	c.expected = append(c.expected, expected)
}

// excuses lets a replica stay silent, unless the row has a slot. It may also answer in a later slot than the first did, and have another role by then.
func (c *comparison) excuses(op *scenarios.Operation, row *scenarios.Row, column string) bool {
	if c.server == "" || row.Cells[scenarios.SlotColumn] != nil || column == scenarios.OperationColumn {
		return false
	}
	answer := c.answerTo(op)
	return answer == nil || column == scenarios.RoleColumn && answer.Slot > op.First().Slot
}

func (c *comparison) explain(op *scenarios.Operation, column, seen, expected string) {
	switch {
	case column == scenarios.OperationColumn:
		c.differs("client %s's operation #%d was %q, but its row says %q.", c.client, op.Number, seen, expected)
	case c.server != "" && c.answerTo(op) == nil:
		c.differs("server %s never answered %s.", c.server, op)
	case c.server != "":
		c.differs("server %s's answer to %s has the %s %q, but %q was expected.", c.server, op, column, seen, expected)
	case op.First() == nil:
		c.differs("%s was never answered.", op)
	case column == scenarios.SlotColumn:
		c.differs("%s was answered in slot %s, not in slot %s.", op, seen, expected)
	case seen == "":
		c.differs("%s has no %s, but its row says %s.", op, column, expected)
	case expected == "":
		c.differs("%s gave %s %s, but its row leaves that cell empty.", op, column, seen)
	default:
		c.differs("%s gave %s %s, but %s was expected.", op, column, seen, expected)
	}
}

func cell(op *scenarios.Operation, answer *scenarios.Answer, column string) string {
	switch {
	case column == scenarios.OperationColumn:
		return op.Text
	case answer == nil && op.Lost:
		return scenarios.LostCell
	case answer == nil:
		return noAnswer
	case column == scenarios.SlotColumn:
		return strconv.Itoa(answer.Slot)
	case column == scenarios.RoleColumn && answer.Role != "":
		return answer.Role
	}
	return answer.Result[column]
}

// diff lays go-cmp's edit script out as one table. cmp.Diff's own text is Go syntax, and unstable.
func diff(header []string, expected, seen [][]string) string {
	script := editScript{marks: []string{" "}, rows: [][]string{header}}
	cmp.Equal(expected, seen, cmp.Comparer(slices.Equal[[]string]), cmp.Reporter(&script))
	lines := []string{"(- expected, + seen)"}
	shown := 0
	for i, row := range textfile.Table(script.rows) {
		nearby := script.marks[max(0, i-diffContext):min(len(script.marks), i+diffContext+1)]
		if shown < maxDiffRows && (i == 0 || slices.ContainsFunc(nearby, func(mark string) bool { return mark != " " })) {
			lines = append(lines, fmt.Sprintf("%s %s", script.marks[i], row))
			shown++
		} else if lines[len(lines)-1] != "  …" {
			lines = append(lines, "  …")
		}
	}
	return strings.Join(lines, "\n")
}

type editScript struct {
	path  cmp.Path
	marks []string
	rows  [][]string
}

func (s *editScript) PushStep(step cmp.PathStep) { s.path = append(s.path, step) }
func (s *editScript) PopStep()                   { s.path = s.path[:len(s.path)-1] }

func (s *editScript) Report(result cmp.Result) {
	expected, seen := s.path.Last().Values()
	if result.Equal() {
		s.add(" ", seen.Interface())
		return
	}
	if expected.IsValid() {
		s.add("-", expected.Interface())
	}
	if seen.IsValid() {
		s.add("+", seen.Interface())
	}
}

// add takes a row, or a whole table where the other one is empty.
func (s *editScript) add(mark string, value any) {
	rows, isTable := value.([][]string)
	if row, isRow := value.([]string); isRow && !isTable {
		rows = [][]string{row}
	}
	for _, row := range rows {
		s.marks, s.rows = append(s.marks, mark), append(s.rows, row)
	}
}
