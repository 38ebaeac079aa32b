package cli

import (
	"io"
	"os"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/steps"
)

// terminalOutput moves Boneyard's own lines out of the way of a format that goes to standard output.
func (f *testFlags) terminalOutput() io.Writer {
	for part := range strings.SplitSeq(f.format, ",") {
		if part != "" && !strings.Contains(part, ":") {
			return io.Discard
		}
	}
	return os.Stdout
}

// echo passes results on to godog's formatters.
type echo struct {
	// results has a function for each scenario, which waits for its result.
	results map[int]func() scenarios.Result
	arrived map[int]chan scenarios.Result
	showing sync.WaitGroup
}

func (f *testFlags) startEcho(suite *steps.Suite, places []int) *echo {
	e := &echo{results: map[int]func() scenarios.Result{}, arrived: map[int]chan scenarios.Result{}}
	for _, place := range places {
		arrival := make(chan scenarios.Result, 1)
		e.arrived[place], e.results[place] = arrival, sync.OnceValue(func() scenarios.Result { return <-arrival })
	}
	if f.format != "" {
		colour := reports.NewTerminal(os.Stdout, 0).HasColour() && !strings.Contains(f.format, ":")
		e.showing.Go(func() {
			printError(suite.Replay(places, f.format, os.Stdout, colour, func(place int) scenarios.Result { return e.results[place]() }))
		})
	}
	return e
}

func (e *echo) add(place int, result scenarios.Result) {
	e.arrived[place] <- result
}

// close shows the scenarios that have no result as skipped.
func (e *echo) close() {
	for _, arrival := range e.arrived {
		close(arrival)
	}
	e.showing.Wait()
}
