package process

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAFloodKeepsItsFirstAndLastLines(t *testing.T) {
	o := NewOutput(func() int { return 1 })
	_, _ = fmt.Fprint(o, "fir")
	_, _ = fmt.Fprint(o, "st\r\n", strings.Repeat("\n", 100_000), strings.Repeat("x", 1<<20), "\nlast \xff")
	lines := o.Lines()
	text := fmt.Sprint(lines)
	if lines[0].Text != "first" || lines[len(lines)-1].Text != "last \ufffd" || len(text) > 2*keptBytes || !strings.Contains(text, "lines cut") {
		t.Errorf("kept %d bytes, from %q to %q", len(text), lines[0].Text, lines[len(lines)-1].Text)
	}
}

func TestAReplyWithoutALineEndCountsAfterASilence(t *testing.T) {
	var heard []string
	o := NewOutput(func() int { return 1 })
	o.OnLine = func(line string) { heard = append(heard, line) }
	isReply := func(line string) bool { return strings.HasPrefix(line, "Balance") }
	_, _ = o.Write([]byte("Balance 8"))
	o.EndLine(time.Now().Add(-time.Hour), isReply)
	_, _ = o.Write([]byte("0"))
	o.EndLine(time.Now().Add(time.Hour), isReply)
	_, _ = o.Write([]byte("> "))
	o.EndLine(time.Now().Add(time.Hour), isReply)
	if !slices.Equal(heard, []string{"Balance 80"}) {
		t.Errorf("heard %q", heard)
	}
}
