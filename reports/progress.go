package reports

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const barWidth = 24

// ClassProgress shows a line for each graded submission, and on a terminal a bar below them.
type ClassProgress struct {
	*Terminal
	// shares holds how far each submission under way is, from 0 to 1.
	shares          map[string]float64
	stopShowingLife func()
}

// NewClassProgress takes a terminal whose total is the number of submissions.
func NewClassProgress(t *Terminal) *ClassProgress {
	p := &ClassProgress{Terminal: t, shares: map[string]float64{}, stopShowingLife: t.ShowLife()}
	p.show()
	return p
}

// Close must be called once.
func (p *ClassProgress) Close() {
	p.stopShowingLife()
	p.Terminal.Close()
}

// Advance notes how many of a submission's scenarios have finished.
func (p *ClassProgress) Advance(report *scenarios.Report, finished int) {
	p.shares[report.Submission] = float64(finished) / float64(len(report.Scenarios))
	p.show()
}

// Graded shows a submission's grade.
func (p *ClassProgress) Graded(g scenarios.Graded, reused bool) {
	delete(p.shares, g.Submission)
	p.done++
	line := fmt.Sprintf("[%d/%d] %s: %s", p.done, p.total, g.Submission, scoreText(g.Report))
	if n := g.Count(scenarios.NotApplicable); n > 0 {
		line += ", in console mode without " + textfile.Count(n, "scenario")
	}
	if reused {
		line += ", unchanged files"
	}
	if !g.Usable() {
		line += ", " + string(g.Status())
	}
	// This may be shown to a student, so it says nothing of hidden scenarios.
	public := scenarios.Graded{Report: *g.ForStudent(), FailedRegrade: g.FailedRegrade}
	if why := firstReason(public); why != "" {
		line += ". " + textfile.Shorten(why, 500)
	}
	lines := []string{textfile.Printable(line)}
	if g.Patch != "" {
		lines = append(lines, "    Staff's patch was applied.")
	}
	for _, note := range g.Notes {
		lines = append(lines, "    "+textfile.Printable(note))
	}
	p.show(lines...)
}

func (p *ClassProgress) show(lines ...string) {
	share := float64(p.done)
	for _, part := range p.shares {
		share += part
	}
	share /= float64(max(1, p.total))
	filled := int(share * barWidth)
	p.print(fmt.Sprintf("[%s%s] %3.0f%% %s", strings.Repeat("#", filled), strings.Repeat("-", barWidth-filled), 100*share,
		strings.Join(slices.Sorted(maps.Keys(p.shares)), ", ")), lines...)
}
