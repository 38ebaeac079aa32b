package assignment

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

const (
	// maxPeriod is the longest run of steps whose repetition is looked for.
	maxPeriod = 12
	// blockWidth keeps the steps that do not repeat to lines of a readable length.
	blockWidth = 70
)

// Text is the inverse of ParseSteps.
func (b Block) Text() string {
	texts := make([]string, len(b.Steps))
	for i, step := range b.Steps {
		texts[i] = stepText(step)
	}
	return strings.Join(texts, "; ")
}

// SameStep says whether two steps are alike in all respects.
func SameStep(a, b scenarios.Step) bool {
	return a.Request.Text == b.Request.Text && a.Wait == b.Wait && a.Slot == b.Slot && a.Turn == b.Turn
}

// Blocks folds a script's repetitions, for writing it compactly.
func Blocks(steps []scenarios.Step) []Block {
	var blocks []Block
	// width is that of the last block while more steps may join it, and otherwise 0.
	width := 0
	for len(steps) > 0 {
		block := longestRepetition(steps)
		steps = steps[block.Times*len(block.Steps):]
		if block.Times > 1 {
			blocks, width = append(blocks, block), 0
			continue
		}
		step := block.Steps[0]
		if more := len(stepText(step)) + len("; "); width > 0 && width+more <= blockWidth {
			last := &blocks[len(blocks)-1]
			last.Steps, width = append(last.Steps, step), width+more
		} else {
			blocks, width = append(blocks, Block{Times: 1, Steps: []scenarios.Step{step}}), more
		}
	}
	return blocks
}

func longestRepetition(steps []scenarios.Step) Block {
	best := Block{Times: 1, Steps: steps[:1]}
	for period := 1; period <= maxPeriod; period++ {
		end := period
		for end < len(steps) && SameStep(steps[end], steps[end-period]) {
			end++
		}
		if times := end / period; times > 1 && times*period > best.Times*len(best.Steps) {
			best = Block{Times: times, Steps: steps[:period]}
		}
	}
	return best
}

// Moment is what one call of Builder.Pin or Builder.AddFault adds.
type Moment struct {
	Slot  int
	Fault *scenarios.Fault
	// Rows is in the order of the clients.
	Rows []Repeated
}

// Repeated is a pinned operation that its client asks for several times in a row.
type Repeated struct {
	Pinned
	Times int
}

// Moments lists a scenario's pinned operations and faults as they would be written.
func Moments(s *scenarios.Scenario) []Moment {
	type turn struct{ slot, number int }
	byTurn := map[turn][]Pinned{}
	for _, client := range s.Clients {
		for _, step := range client.Steps {
			if key := (turn{step.Slot, step.Turn}); step.Slot > 0 {
				byTurn[key] = append(byTurn[key], Pinned{Client: client.ID, Request: step.Request})
			}
		}
	}
	faults := map[turn][]Moment{}
	for i, fault := range s.Faults {
		key := turn{fault.Slots.First, fault.Turn}
		byTurn[key], faults[key] = nil, append(faults[key], Moment{Slot: key.slot, Fault: &s.Faults[i]})
	}
	var moments []Moment
	// rows holds the last moment's rows by client, and previous its clients of the last turn.
	var rows map[string][]Repeated
	var previous []Pinned
	flush := func() {
		for _, client := range s.Clients {
			if len(rows[client.ID]) > 0 {
				moments[len(moments)-1].Rows = append(moments[len(moments)-1].Rows, rows[client.ID]...)
			}
		}
		rows = map[string][]Repeated{}
	}
	for _, key := range slices.SortedFunc(maps.Keys(byTurn), func(a, b turn) int { return cmp.Or(a.slot-b.slot, a.number-b.number) }) {
		ops := byTurn[key]
		if ops == nil {
			flush()
			moments, previous = append(moments, faults[key]...), nil
			continue
		}
		newcomer := func(op Pinned) bool {
			return !slices.ContainsFunc(previous, func(other Pinned) bool { return other.Client == op.Client })
		}
		if len(ops) == 1 || slices.ContainsFunc(ops, newcomer) || moments[len(moments)-1].Slot != key.slot {
			flush()
			moments = append(moments, Moment{Slot: key.slot})
		}
		for _, op := range ops {
			if own := rows[op.Client]; len(own) > 0 && own[len(own)-1].Request.Text == op.Request.Text {
				own[len(own)-1].Times++
			} else {
				rows[op.Client] = append(own, Repeated{op, 1})
			}
		}
		previous = ops
	}
	flush()
	return moments
}

// Scripted says whether a client follows a script, rather than asking in given slots.
func Scripted(client scenarios.Client) bool {
	return firstStep(client).Slot == 0
}

// RowCells is the inverse of ParseRow.
func RowCells(row scenarios.Row) map[string]string {
	cells := map[string]string{}
	if row.Numbers != (scenarios.Span{}) {
		cells[NumberColumn] = row.Numbers.String()
	}
	for column, values := range row.Cells {
		cells[column] = strings.Join(values, " or ")
	}
	return cells
}
