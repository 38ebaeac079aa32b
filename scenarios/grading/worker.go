package grading

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading/internal/fetch"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// WorkerCommand is the hidden command that must call Work with its one argument.
const WorkerCommand = "grade-worker"

const (
	// workerGrace is how long after the time limit a worker that has not ended is killed.
	workerGrace   = time.Minute
	maxStrayBytes = 4 << 10
)

// Settings is all that can change a verdict, besides the suite and the submission.
type Settings struct {
	Options runner.Options
	Limits  sandbox.Limits
	// TimeLimit bounds one submission's fetch, build and scenarios together.
	TimeLimit time.Duration
	// Console lets console submissions run, and leaves everyone only the scenarios that those can show.
	// ContractOnly fails them. With neither they are incomplete.
	Console, ContractOnly bool
}

// job is what a worker is to do.
type job struct {
	Settings
	Sandbox    *sandbox.Sandbox
	Cell       sandbox.Cell
	Executable string
	Dir        tree.Path
	Manifest   *textfile.File
	Assignment string
	// Source is that of an assignment which a course has described in a file.
	Source []byte
	Suite  []byte
	Rounds [2][]int
	// Isolates gives each server a network and folders of its own. With Trial the worker only tries that.
	Isolates, Trial bool
	// Jobs is the number of scenarios that run at once.
	Jobs int
	// Fetch, if set, is all that the worker does.
	Fetch []fetch.Step
	// Doors are where the fetch expects the gateway in a sandbox.
	Doors []string
	// Fetched says that a fetch came before the build, and FetchFailure how it failed.
	Fetched      bool
	FetchFailure string
	// Attendance, if set, is for a person's session. Its commands are the lines that are added to CommandFile.
	Attendance  []byte
	CommandFile string
	// Token starts each line of results, which only the worker knows.
	Token string
}

// message is a line from a worker. It has one of its parts.
type message struct {
	// Index is the place of the Result's scenario.
	Index        int
	Result       *scenarios.Result
	FetchFailure string
	// Output is for the person who attends.
	Output []byte
}

// Round is some scenarios of a packed suite to be run.
type Round struct {
	Suite   []byte
	Indexes []int
	Session *trial.Session
	// Reference is nil for an assignment of which Boneyard carries none.
	Reference func() *trial.Session
	// CountsAll keeps every scenario in the maximum.
	CountsAll bool
	// Flags go into the command that repeats a scenario.
	Flags    []string
	Finished func(index int, result scenarios.Result)
	// Attendance, if set, asks for a person's session on the first scenario, and has its options.
	Attendance []byte
	Commands   <-chan string
	Send       func(output []byte)
}

// Work is a worker's life: it builds one submission and has play run its scenarios.
func Work(ctx context.Context, jobFile string, out io.Writer, play func(context.Context, Round) error) error {
	var j job
	data, err := os.ReadFile(jobFile)
	if err == nil {
		err = json.Unmarshal(data, &j)
	}
	if err == nil {
		err = catalog.Restore(j.Source)
	}
	if err != nil {
		return err
	}
	j.Options.Jail, err = j.Sandbox.Enter(j.Cell, j.Executable, j.Limits, j.Isolates)
	if err != nil || j.Trial {
		return err
	}
	submission, err := runner.ParseSubmission(j.Manifest, j.Dir, termsFor(j.Assignment))
	if err != nil {
		return err
	}
	terms, _ := catalog.Terms(j.Assignment)
	submission.Borrow(j.Executable, terms.Lent)
	ctx, cancel := context.WithTimeout(ctx, j.TimeLimit)
	defer cancel()
	send := func(m message) {
		line, _ := json.Marshal(m)
		_, _ = fmt.Fprintf(out, "\n%s%s\n", j.Token, line)
	}
	if j.Fetch != nil {
		return j.runFetch(ctx, submission, send)
	}
	round := Round{CountsAll: j.Console, Suite: j.Suite, Flags: j.flags()}
	round.Session = trial.Open(ctx, submission, trial.Settings{
		Options: j.Options, Jobs: j.Jobs, Overlap: true, Fetched: j.Fetched, FetchFailure: j.FetchFailure,
	})
	if terms.Lent != nil {
		round.Reference = sync.OnceValue(func() *trial.Session {
			reference := catalog.Reference(j.Executable, j.Assignment)
			reference.Dir = j.Dir
			return trial.Open(ctx, reference, trial.Settings{Options: j.Options, Jobs: j.Jobs})
		})
	}
	round.Finished = func(index int, result scenarios.Result) { send(message{Index: index, Result: &result}) }
	if j.Attendance != nil {
		round.Attendance, round.Commands = j.Attendance, followCommands(ctx, j.CommandFile)
		round.Send = func(output []byte) { send(message{Output: output}) }
		return play(ctx, round)
	}
	for _, round.Indexes = range j.Rounds {
		err = play(ctx, round)
		if err != nil {
			return err
		}
	}
	return nil
}

// flags has --sandbox even if this run has none, since staff who repeat a scenario run a student's code.
func (j *job) flags() []string {
	flags := append([]string{"--submission", ".", "--sandbox"}, j.Settings.flags()...)
	if j.Fetched {
		flags = append(flags, "--fetch")
	}
	if j.Source != nil {
		flags = append(flags, "--assignment", "assignment.yaml")
	}
	return flags
}

// termsFor takes a manifest that names no assignment for the class's.
func termsFor(assignment string) func(string) (runner.Terms, error) {
	return func(named string) (runner.Terms, error) { return catalog.Terms(cmp.Or(named, assignment)) }
}

// run starts a worker and passes on its results. The error says why some may be missing.
func (j *job) run(ctx context.Context, receive func(message)) error {
	j.Token, j.Source = rand.Text(), catalog.Source(j.Assignment)
	data, err := json.Marshal(j)
	if err != nil {
		return err
	}
	// It has the hidden scenarios and the token. Without a sandbox the worker reads it before it takes on the account.
	jobFile := j.Cell.File("job.json")
	defer func() { _ = os.Remove(jobFile) }()
	err = os.WriteFile(jobFile, data, 0o600)
	if err == nil && !j.Sandbox.Off {
		err = j.Sandbox.Give(jobFile)
	}
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, j.TimeLimit+workerGrace)
	defer cancel()
	// The worker's pipe must be read on even while a terminal keeps receive waiting.
	results := make(chan message, 1+len(j.Fetch)+len(j.Rounds[0])+len(j.Rounds[1]))
	var receiving sync.WaitGroup
	receiving.Go(func() {
		for f := range results {
			receive(f)
		}
	})
	defer receiving.Wait()
	defer close(results)
	output := &workerOutput{token: []byte(j.Token), receive: func(f message) { results <- f }}
	err = j.Sandbox.Run(ctx, j.Cell, []string{j.Executable, WorkerCommand, jobFile}, j.Isolates, output)
	if err != nil {
		return fmt.Errorf("%w: %s", err, bytes.TrimSpace(output.stray))
	}
	return nil
}

// workerOutput picks the results out of a worker's output, and keeps the start of the rest.
type workerOutput struct {
	token       []byte
	receive     func(message)
	line, stray []byte
}

func (o *workerOutput) Write(data []byte) (int, error) {
	for piece := range bytes.Lines(data) {
		if len(o.line) < maxStrayBytes || bytes.HasPrefix(o.line, o.token) {
			o.line = append(o.line, piece...)
		}
		if piece[len(piece)-1] != '\n' {
			continue
		}
		var f message
		if payload, ours := bytes.CutPrefix(o.line, o.token); ours && json.Unmarshal(payload, &f) == nil {
			o.receive(f)
		} else if len(o.stray) < maxStrayBytes && len(o.line) > 1 && !ours {
			o.stray = append(o.stray, o.line...)
		}
		o.line = o.line[:0]
	}
	return len(data), nil
}
