package reports

import (
	"fmt"
	"math"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

const (
	histogramBins = 10
	maxHardest    = 8
)

type classView struct {
	*scenarios.Class
	Columns []*column
	// Hardest are the columns that most submissions fail.
	Hardest []*column
	Causes  []causeCount
	Rows    []classRow
	// Bins, Mean and Median are of the complete grades, in percent of each one's maximum.
	Bins         []bin
	TallestBin   int
	Mean, Median float64
	Unfinished   []scenarios.Graded
}

// column is a scenario.
type column struct {
	Number         int
	Name           string
	Hidden         bool
	Failed, Judged int
	// Failures has those submissions.
	Failures []failureLink
}

type failureLink struct {
	Submission, Folder string
	Place              int
}

type classRow struct {
	scenarios.Graded
	// Cells is by column.
	Cells []classCell
}

type classCell struct {
	Verdict scenarios.Verdict
	// Place is the scenario's in the submission's report.
	Place int
}

type bin struct {
	Title string
	Count int
}

func classViewOf(class *scenarios.Class) *classView {
	view := &classView{Class: class}
	// An earlier result that was kept may be of another suite, and an outline's examples share a name.
	type key struct {
		feature, name string
		nth           int
	}
	columns := map[key]*column{}
	for _, g := range class.Submissions {
		row, seen := classRow{Graded: g}, map[key]int{}
		for place, result := range g.Scenarios {
			k := key{result.Feature, result.Name, 0}
			if seen[k]++; seen[k] > 1 {
				k.nth = seen[k]
			}
			if columns[k] == nil {
				columns[k] = &column{Number: len(columns) + 1, Name: result.Name, Hidden: result.Hidden}
				view.Columns = append(view.Columns, columns[k])
			}
			c := columns[k]
			row.Cells = append(row.Cells, make([]classCell, max(0, c.Number-len(row.Cells)))...)
			row.Cells[c.Number-1] = classCell{result.Verdict, place}
			c.count(result.Verdict)
			if result.Verdict == scenarios.Fail {
				c.Failures = append(c.Failures, failureLink{g.Submission, g.Folder, place})
			}
		}
		view.Rows = append(view.Rows, row)
	}
	for i := range view.Rows {
		row := &view.Rows[i]
		row.Cells = append(row.Cells, make([]classCell, len(view.Columns)-len(row.Cells))...)
	}
	failed := slices.DeleteFunc(slices.Clone(view.Columns), func(c *column) bool { return c.Failed == 0 })
	slices.SortStableFunc(failed, func(a, b *column) int { return b.Failed - a.Failed })
	view.Hardest = failed[:min(len(failed), maxHardest)]
	view.Causes = countCauses(class)
	view.distribute()
	return view
}

func (c *column) count(verdict scenarios.Verdict) {
	if verdict == scenarios.Fail {
		c.Failed++
	}
	if verdict == scenarios.Fail || verdict == scenarios.Pass {
		c.Judged++
	}
}

func (v *classView) distribute() {
	var percents []float64
	for _, g := range v.Submissions {
		if !g.Usable() {
			v.Unfinished = append(v.Unfinished, g)
		} else if g.MaxScore > 0 {
			percents = append(percents, scenarios.RoundPoints(min(max(0, 100*g.Score/g.MaxScore), 100)))
		}
	}
	if percents == nil {
		return
	}
	for i := range histogramBins {
		v.Bins = append(v.Bins, bin{Title: fmt.Sprintf("%d–%d", i*100/histogramBins, (i+1)*100/histogramBins)})
	}
	slices.Sort(percents)
	for _, percent := range percents {
		b := &v.Bins[min(int(percent)*histogramBins/100, histogramBins-1)]
		b.Count++
		v.TallestBin, v.Mean = max(v.TallestBin, b.Count), v.Mean+percent/float64(len(percents))
	}
	v.Mean, v.Median = math.Round(v.Mean), math.Round((percents[(len(percents)-1)/2]+percents[len(percents)/2])/2)
}
