package reports

import (
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// timeline is what the page's script draws.
type timeline struct {
	Lanes     []lane               `json:"lanes"`
	Slots     []band               `json:"slots"`
	Bars      []bar                `json:"bars"`
	CutBars   int                  `json:"cutBars"`
	Traffic   *scenarios.Traffic   `json:"traffic"`
	Incidents []scenarios.Incident `json:"incidents"`
	Moment    time.Duration        `json:"moment"`
	// Tier, if set, is the role whose messages are shown at first.
	Tier string `json:"tier"`
}

type lane struct {
	ID string `json:"id"`
	// Role is empty for a client.
	Role  string    `json:"role"`
	Spans []stretch `json:"spans"`
}

// stretch is some slots in which a server stands the same.
type stretch struct {
	standing
	First int `json:"first"`
	Last  int `json:"last"`
}

type band struct {
	Title string        `json:"title"`
	Start time.Duration `json:"start"`
}

// bar is an operation, or an event that a server has reported.
type bar struct {
	Lane   string         `json:"lane"`
	Call   time.Duration  `json:"call"`
	Return *time.Duration `json:"return"`
	Label  string         `json:"label"`
	// Answers has a line for each.
	Answers string `json:"answers"`
	Blamed  bool   `json:"blamed,omitempty"`
	Event   bool   `json:"event,omitempty"`
}

// timelineOf gives JSON, compressed and in base64: small, and never to be taken for markup.
func timelineOf(result *scenarios.Result, bars int) string {
	run := result.Run
	if len(run.SlotStarts) == 0 {
		return ""
	}
	t := timeline{Traffic: run.Traffic, Incidents: run.Incidents, Moment: result.Moment(), Bars: []bar{}}
	for i, start := range run.SlotStarts {
		t.Slots = append(t.Slots, band{slotTitle(run, i+1), start})
	}
	seen, mentions := map[string]bool{}, blamed(result)
	for _, server := range run.Servers {
		t.Lanes, seen[server.ID] = append(t.Lanes, laneOf(run, server)), true
	}
	for _, op := range run.Operations {
		if !seen[op.Client] {
			t.Lanes, seen[op.Client] = append(t.Lanes, lane{ID: op.Client}), true
		}
	}
	for _, op := range someOperations(result, run.Operations, bars) {
		t.Bars = append(t.Bars, barOf(run, op, mentions[op.Mention()]))
	}
	t.Bars = append(t.Bars, eventBars(result, bars)...)
	t.Tier = tierOf(result)
	t.CutBars = len(run.Operations) + len(run.Events) - len(t.Bars)
	var packed strings.Builder
	text := base64.NewEncoder(base64.StdEncoding, &packed)
	compressed, _ := gzip.NewWriterLevel(text, 2)
	// Plain data, into memory.
	_, _, _ = json.NewEncoder(compressed).Encode(t), compressed.Close(), text.Close()
	return packed.String()
}

// tierOf is the role that gave a wrong answer. The talk of the other tiers would be in the way.
func tierOf(result *scenarios.Result) string {
	mentions, setting := blamed(result), &scenarios.Scenario{Servers: result.Run.Servers}
	for _, op := range result.Run.Operations {
		if first := op.First(); first != nil && mentions[op.Mention()] && op.Origin != scenarios.FromServer {
			if server := setting.Server(first.From); server != nil {
				return server.Role
			}
		}
	}
	return ""
}

func laneOf(run *scenarios.Run, server scenarios.Server) lane {
	l := lane{ID: server.ID, Role: server.Role}
	for slot := 1; slot <= len(run.SlotStarts); slot++ {
		if now, last := standingOf(run, slot, server.ID), len(l.Spans)-1; last >= 0 && l.Spans[last].standing == now {
			l.Spans[last].Last = slot
		} else {
			l.Spans = append(l.Spans, stretch{now, slot, slot})
		}
	}
	return l
}

func barOf(run *scenarios.Run, op *scenarios.Operation, isBlamed bool) bar {
	b := bar{Lane: op.Client, Call: op.Call, Blamed: isBlamed}
	var results, lines []string
	for _, answer := range op.Answers {
		var parts []string
		for _, column := range run.Columns {
			if value := answer.Result[column]; value != "" {
				parts = append(parts, column+" "+value)
			}
		}
		result := textfile.Shorten(strings.Join(parts, ", "), maxCellBytes)
		if !slices.Contains(results, result) {
			results = append(results, result)
		}
		lines = append(lines, fmt.Sprintf("%s in %s: %s %s", senderOf(answer), slotTitle(run, answer.Slot), result, answer.Flaw))
	}
	for _, server := range slices.Sorted(maps.Keys(op.Errors)) {
		lines = append(lines, server+" ended the call with "+textfile.Shorten(op.Errors[server], maxCellBytes))
	}
	if first := op.First(); first != nil {
		b.Return = &first.At
	} else {
		results = []string{"no answer"}
	}
	b.Label = strings.TrimSuffix(textfile.Shorten(op.Text, maxCellBytes)+" → "+strings.Join(results, " ≠ "), " → ")
	b.Answers = strings.Join(lines, "\n")
	return b
}

// eventBars keeps about limit events, and all that are blamed.
func eventBars(result *scenarios.Result, limit int) (bars []bar) {
	kept, mentions := map[scenarios.Mention]bool{}, blamed(result)
	for _, e := range scenarios.Excerpt(result.Run.Events, limit, result.Moment(), func(e scenarios.Event) time.Duration { return e.At }) {
		kept[e.Mention()] = true
	}
	for _, e := range result.Run.Events {
		if isBlamed := mentions[e.Mention()]; isBlamed || kept[e.Mention()] {
			label := textfile.Shorten(cmp.Or(e.Text, e.Kind), maxCellBytes)
			bars = append(bars, bar{Lane: e.Server, Call: e.At, Return: new(e.At + 1), Label: label, Answers: e.Flaw, Blamed: isBlamed, Event: true})
		}
	}
	return bars
}
