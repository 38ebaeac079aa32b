package reports

import (
	"embed"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
)

// maxPageRows of a client's operations are shown, half from each end.
const maxPageRows = 400

var (
	//go:embed *.html
	templates embed.FS
	//go:embed page.css
	pageStyle string

	pages = sync.OnceValue(func() *template.Template {
		return template.Must(template.New("page").Funcs(template.FuncMap{
			"points": points, "tally": tally, "grid": grid, "clients": clients,
			"word": word, "wentWrong": wentWrong, "gradeLines": gradeLines, "firstReason": firstReason,
			"style": func() template.CSS { return template.CSS(pageStyle) },
		}).ParseFS(templates, "*.html"))
	})
)

func writePage(w io.Writer, report *scenarios.Report) error {
	return pages().ExecuteTemplate(w, "page.html", report)
}

// gridRow is a run of slots that look the same.
type gridRow struct {
	Slots string
	Cells []gridCell
}

type gridCell struct {
	// Class is "down", "primary" or empty. The words say the same, and more.
	Class string
	Words string
}

func grid(run *scenarios.Run) []gridRow {
	s := &scenarios.Scenario{Servers: run.Servers, Schedule: run.Schedule}
	cells := func(slot int) (row []gridCell) {
		for _, server := range run.Servers {
			row = append(row, describeCell(s, slot, server.ID, run.Leaders[slot] == server.ID))
		}
		return row
	}
	var rows []gridRow
	for _, span := range scenarios.Fold(len(run.Schedule), func(a, b int) bool { return slices.Equal(cells(a), cells(b)) }) {
		rows = append(rows, gridRow{span.String(), cells(span.First)})
	}
	return append(rows, gridRow{"healing", cells(s.HealingSlot())})
}

func describeCell(s *scenarios.Scenario, slot int, id string, leads bool) (cell gridCell) {
	state := s.Schedule.At(slot)
	var words, suspecting []string
	if leads {
		cell.Class, words = "primary", append(words, "primary")
	}
	switch {
	case slices.Contains(state.Crashed, id):
		cell.Class, words = "down", append(words, "crashed")
	case !s.Running(slot, id):
		cell.Class, words = "down", append(words, "not started")
	case !s.Active(slot, id):
		cell.Class, words = "down", append(words, "frozen")
	}
	for _, suspicion := range state.Suspicions {
		if suspicion.Of == id {
			suspecting = append(suspecting, suspicion.By)
		}
	}
	if slices.Contains(state.Suspected, id) {
		words = append(words, "suspected")
	} else if suspecting != nil {
		words = append(words, "suspected by "+strings.Join(suspecting, " "))
	}
	cell.Words = strings.Join(words, ", ")
	return cell
}

// clientView is one client's operations, with the middle cut out if there are very many.
type clientView struct {
	ID    string
	Audit bool
	// Rows holds nil in place of the Cut operations.
	Rows []*scenarios.Operation
	Cut  int
}

func clients(run *scenarios.Run) []*clientView {
	var views []*clientView
	byID := map[string]*clientView{}
	for _, op := range run.Operations {
		if op.Origin == scenarios.FromServer {
			continue
		}
		if byID[op.Client] == nil {
			byID[op.Client] = &clientView{ID: op.Client, Audit: op.Origin == scenarios.FromAudit}
			views = append(views, byID[op.Client])
		}
		byID[op.Client].Rows = append(byID[op.Client].Rows, op)
	}
	for _, view := range views {
		if all := view.Rows; len(all) > maxPageRows {
			view.Cut = len(all) - maxPageRows
			view.Rows = slices.Replace(all, maxPageRows/2, len(all)-maxPageRows/2, nil)
		}
	}
	return views
}
