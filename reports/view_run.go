package reports

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// maxClientRows of one client's operations are shown, however much room there is.
	maxClientRows = 400
	maxCellBytes  = 160
)

// blamed lists the operations that a result's findings are about.
func blamed(result *scenarios.Result) map[scenarios.Mention]bool {
	mentions := map[scenarios.Mention]bool{}
	if len(result.Findings) > 0 {
		// Later findings tend to follow from the first, and would only distract.
		for _, mention := range result.Findings[0].Operations {
			mentions[mention] = true
		}
	}
	return mentions
}

// someOperations keeps about limit of them, and all that are blamed.
func someOperations(result *scenarios.Result, ops []*scenarios.Operation, limit int) []*scenarios.Operation {
	kept, mentions := map[*scenarios.Operation]bool{}, blamed(result)
	for _, op := range scenarios.Excerpt(ops, limit, result.Moment(), func(op *scenarios.Operation) time.Duration { return op.Call }) {
		kept[op] = true
	}
	return slices.DeleteFunc(slices.Clone(ops), func(op *scenarios.Operation) bool { return !kept[op] && !mentions[op.Mention()] })
}

type clientView struct {
	Title string
	Rows  []operationRow
}

// operationRow is an operation, or the number of those that are cut in its place.
type operationRow struct {
	Cells  []string
	Blamed bool
	Cut    int
}

func clientsOf(result *scenarios.Result, rows int) (views []*clientView) {
	var ids []string
	byClient, mentions := map[string][]*scenarios.Operation{}, blamed(result)
	for _, op := range result.Run.Operations {
		if op.Origin != scenarios.FromServer {
			if byClient[op.Client] = append(byClient[op.Client], op); len(byClient[op.Client]) == 1 {
				ids = append(ids, op.Client)
			}
		}
	}
	for _, id := range ids {
		ops, view := byClient[id], &clientView{Title: id}
		kept := someOperations(result, ops, min(max(4, rows/len(ids)), maxClientRows))
		for _, op := range ops {
			last := len(view.Rows) - 1
			switch {
			case len(kept) > 0 && kept[0] == op:
				view.Rows, kept = append(view.Rows, operationRow{Cells: cellsOf(op, result.Run.Columns), Blamed: mentions[op.Mention()]}), kept[1:]
			case last >= 0 && view.Rows[last].Cut > 0:
				view.Rows[last].Cut++
			default:
				view.Rows = append(view.Rows, operationRow{Cut: 1})
			}
		}
		views = append(views, view)
	}
	return views
}

func cellsOf(op *scenarios.Operation, columns []string) []string {
	first, slots := op.First(), fmt.Sprint(op.Slot)
	if first == nil {
		first, slots = &scenarios.Answer{}, slots+" → never"
	} else if first.Slot != op.Slot {
		slots += fmt.Sprint(" → ", first.Slot)
	}
	cells := []string{fmt.Sprint(op.Number), op.Text, slots}
	for _, column := range columns {
		cells = append(cells, first.Result[column])
	}
	var senders []string
	for _, answer := range op.Answers {
		senders = append(senders, senderOf(answer))
	}
	cells = append(cells, strings.Join(senders, ", "))
	for i, cell := range cells {
		cells[i] = textfile.Shorten(cell, maxCellBytes)
	}
	return cells
}

func senderOf(answer scenarios.Answer) string {
	if answer.Role == "" {
		return answer.From
	}
	return answer.From + " (" + answer.Role + ")"
}

type outputView struct {
	scenarios.Process
	Open  bool
	Slots []slotOutput
}

type slotOutput struct {
	Title, Text string
}

func outputsOf(result *scenarios.Result, room int) (views []outputView) {
	run := result.Run
	for _, process := range run.Processes {
		view := outputView{Process: process}
		view.Open = slices.ContainsFunc(result.Findings, func(f scenarios.Finding) bool { return f.Process == process.ID })
		lines := cutMiddle(process.Output, room/len(run.Processes))
		for _, span := range scenarios.Fold(len(lines), func(a, b int) bool { return lines[a-1].Slot == lines[b-1].Slot }) {
			var text strings.Builder
			for _, line := range lines[span.First-1 : span.Last] {
				text.WriteString(textfile.Printable(line.Text) + "\n")
			}
			view.Slots = append(view.Slots, slotOutput{slotTitle(run, lines[span.First-1].Slot), text.String()})
		}
		views = append(views, view)
	}
	return views
}

func slotTitle(run *scenarios.Run, slot int) string {
	switch {
	case slot < 1:
		return "start"
	case slot > len(run.Schedule):
		return "healing"
	}
	return fmt.Sprint("slot ", slot)
}

// cutMiddle keeps lines from each end, as far as they fit into so many bytes of a page.
func cutMiddle(lines []scenarios.Line, room int) []scenarios.Line {
	const slotMarkup = 40
	size := func(i int) int {
		if i > 0 && lines[i-1].Slot == lines[i].Slot {
			return len(template.HTMLEscapeString(textfile.Printable(lines[i].Text))) + 1
		}
		return len(template.HTMLEscapeString(textfile.Printable(lines[i].Text))) + slotMarkup
	}
	head, tail := 0, len(lines)
	for turn := 0; head < tail; turn++ {
		next := []int{tail - 1, head}[turn%2]
		if room -= size(next); room < 0 {
			note := scenarios.Line{Slot: lines[head].Slot, Text: fmt.Sprintf("[… %s cut here; report.json has more …]", textfile.Count(tail-head, "line"))}
			return slices.Concat(lines[:head], []scenarios.Line{note}, lines[tail:])
		}
		head, tail = head+turn%2, tail-1+turn%2
	}
	return lines
}
