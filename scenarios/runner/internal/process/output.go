package process

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const (
	// keptBytes of output are kept from the start of a process, and as many from its end.
	keptBytes    = 32 << 10
	maxLineBytes = 1 << 10
	// lineCost keeps a flood of empty lines within the same bound.
	lineCost = 32
	// More than this from one process in one run is a flood, which would starve the others.
	maxOutputBytes = 64 << 20
	maxOutputLines = 500_000
)

// terminalCodes are the colours, cursor moves and titles that programs send to a console.
var terminalCodes = lazy.MustCompile(`\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(\x07|\x1b\\)|[=>]|\([AB0])`)

// Output keeps a process's first and last lines, in bounded memory.
type Output struct {
	slot func() int
	// onFlood and OnLine, if set, are called with the lock held.
	onFlood func()
	OnLine  func(string)

	mu                         sync.Mutex
	partial                    []byte
	written                    time.Time
	head, tail                 []scenarios.Line
	headBytes, tailBytes       int
	dropped, total, totalLines int
}

// NewOutput stamps each line with the slot that a function gives.
func NewOutput(slot func() int) *Output {
	return &Output{slot: slot}
}

func (o *Output) Write(data []byte) (int, error) {
	slot := o.slot()
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.flooded() {
		return len(data), nil
	}
	o.total, o.totalLines = o.total+len(data), o.totalLines+bytes.Count(data, []byte{'\n'})
	o.written = time.Now()
	if o.flooded() && o.onFlood != nil {
		o.onFlood()
	}
	for piece := range bytes.Lines(data) {
		o.partial = append(o.partial, piece[:min(len(piece), maxLineBytes+1-len(o.partial))]...)
		if piece[len(piece)-1] == '\n' {
			o.keep(o.pendingLine(slot))
			o.partial = o.partial[:0]
		}
	}
	return len(data), nil
}

// EndLine takes a line as whole that has waited for its end since before some time.
func (o *Output) EndLine(before time.Time, wanted func(string) bool) {
	slot := o.slot()
	o.mu.Lock()
	defer o.mu.Unlock()
	if len(o.partial) > 0 && o.written.Before(before) && wanted(o.pendingLine(slot).Text) {
		o.keep(o.pendingLine(slot))
		o.partial = o.partial[:0]
	}
}

func (o *Output) flooded() bool {
	return o.total > maxOutputBytes || o.totalLines > maxOutputLines
}

func (o *Output) pendingLine(slot int) scenarios.Line {
	text := strings.TrimRight(string(o.partial), "\r\n")
	if strings.Contains(text, "\x1b") {
		text = terminalCodes.ReplaceAllString(text, "")
	}
	if len(text) > maxLineBytes {
		text = text[:maxLineBytes] + "…"
	}
	return scenarios.Line{Slot: slot, Text: strings.ToValidUTF8(text, "\ufffd")}
}

func (o *Output) keep(line scenarios.Line) {
	if o.OnLine != nil {
		o.OnLine(line.Text)
	}
	if o.headBytes < keptBytes {
		o.head = append(o.head, line)
		o.headBytes += len(line.Text) + lineCost
		return
	}
	o.tail = append(o.tail, line)
	o.tailBytes += len(line.Text) + lineCost
	for o.tailBytes > keptBytes {
		o.tailBytes -= len(o.tail[0].Text) + lineCost
		o.tail = o.tail[1:]
		o.dropped++
	}
}

// Lines gives those that were kept.
func (o *Output) Lines() []scenarios.Line {
	slot := o.slot()
	o.mu.Lock()
	defer o.mu.Unlock()
	lines := slices.Clone(o.head)
	if o.dropped > 0 {
		lines = append(lines, scenarios.Line{Slot: o.tail[0].Slot, Text: fmt.Sprintf("[… %d lines cut …]", o.dropped)})
	}
	lines = append(lines, o.tail...)
	if len(o.partial) > 0 {
		lines = append(lines, o.pendingLine(slot))
	}
	return lines
}
