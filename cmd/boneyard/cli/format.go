package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

// formats are godog's, as --format names them.
type formats struct {
	// printed go to standard output, and files has the format of each path.
	printed []string
	files   map[string]string
}

func parseFormats(flags []string) (f formats, err error) {
	f.files = map[string]string{}
	for _, part := range strings.FieldsFunc(strings.Join(flags, ","), func(r rune) bool { return r == ',' }) {
		name, path, hasFile := strings.Cut(strings.TrimSpace(part), ":")
		err = steps.CheckFormat(name)
		switch {
		case err != nil:
			return f, err
		case !hasFile:
			f.printed = append(f.printed, name)
		case path == "" || f.files[filepath.Clean(path)] != "":
			return f, textfile.Hintf("give each format a file of its own, as in junit:results.xml", "--format %s has no file, or one that is taken", part)
		default:
			f.files[filepath.Clean(path)] = name
		}
	}
	return f, nil
}

// checkFiles holds them to the rules of --out.
func (f formats) checkFiles(inputs []string) error {
	for path := range f.files {
		isInput := slices.ContainsFunc(inputs, func(input string) bool { return reports.Physical(input) == reports.Physical(path) })
		info, err := os.Stat(path)
		if isInput || reports.GradingFolderAround(path) != "" || err == nil && !info.Mode().IsRegular() {
			return textfile.Hintf("name another file", "--format would write %s, which is no plain file, an input or part of a grading folder", path)
		}
	}
	return nil
}

// terminalOutput moves Boneyard's own lines out of the way of a format that goes to standard output.
func (f formats) terminalOutput() io.Writer {
	if f.printed != nil {
		return io.Discard
	}
	return os.Stdout
}

// notify prints a line that must be seen all the same.
func (f formats) notify(line string) {
	if f.printed != nil {
		fmt.Fprintln(os.Stderr, line)
	} else {
		fmt.Println(line)
	}
}

// echo passes results on to godog's formatters.
type echo struct {
	formats
	replay steps.Replay
	// arrived has a channel for each visible scenario, and hidden is for the entry that stands for all others.
	arrived  map[int]chan scenarios.Result
	hidden   chan scenarios.Result
	printing sync.WaitGroup
}

func (f formats) startEcho(suite *steps.Suite, rounds [2][]int) *echo {
	e := &echo{formats: f, replay: steps.Replay{Suite: suite, Results: map[int]func() scenarios.Result{}}}
	e.arrived = map[int]chan scenarios.Result{}
	e.hidden = make(chan scenarios.Result, 1)
	for _, place := range rounds[0] {
		e.arrived[place] = make(chan scenarios.Result, 1)
		e.replay.Results[place] = resultFrom(e.arrived[place])
	}
	if len(rounds[1]) > 0 {
		e.replay.Hidden = resultFrom(e.hidden)
	}
	if f.printed != nil {
		colour := reports.NewTerminal(os.Stdout, 0).HasColour()
		e.printing.Go(func() { e.replay.Write(os.Stdout, strings.Join(f.printed, ","), colour) })
	}
	return e
}

func resultFrom(arrival <-chan scenarios.Result) func() scenarios.Result {
	return sync.OnceValue(func() scenarios.Result { return <-arrival })
}

func (e *echo) add(place int, result scenarios.Result) {
	e.arrived[place] <- result
}

// close shows the scenarios that have no result as skipped, and writes the files. The hidden results may be none.
func (e *echo) close(hidden []scenarios.Result) (err error) {
	for _, all := range (&scenarios.Report{Scenarios: hidden}).ForStudent().Scenarios {
		e.hidden <- all
	}
	close(e.hidden)
	for _, arrival := range e.arrived {
		close(arrival)
	}
	e.printing.Wait()
	for path, format := range e.files {
		var content strings.Builder
		e.replay.Write(&content, format, false)
		err = errors.Join(err, textfile.WriteString(path, content.String()))
	}
	return err
}
