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
	"path/filepath"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading/internal/fetch"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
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
	// TimeLimit bounds one submission's build and scenarios together.
	TimeLimit time.Duration
	// ContractOnly fails console submissions, which are judged by fewer scenarios.
	ContractOnly bool
}

// job is what a worker is to do.
type job struct {
	Settings
	Sandbox    *sandbox.Sandbox
	Cell       sandbox.Cell
	Executable string
	Dir        string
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
	// Token starts each line of results, which only the worker knows.
	Token string
}

// message is a line from a worker. It has one of its parts.
type message struct {
	// Index is the place of the Result's scenario.
	Index        int
	Result       *scenarios.Result
	BuildLog     string
	FetchFailure *scenarios.Finding
}

// Round is some scenarios of a packed suite to be run.
type Round struct {
	Assignment string
	Suite      []byte
	Indexes    []int
	Submission *runner.Submission
	Options    runner.Options
	// Unfit holds what the build found.
	Unfit []scenarios.Finding
	// Jobs is the number of scenarios that run at once, and 0 stands for 1.
	Jobs     int
	Finished func(index int, result scenarios.Result)
}

// Work is a worker's life: it builds one submission and has play run its scenarios.
func Work(ctx context.Context, jobFile string, out io.Writer, play func(context.Context, Round) error) error {
	var j job
	data, err := os.ReadFile(jobFile)
	if err == nil {
		err = cmp.Or(os.Remove(jobFile), json.Unmarshal(data, &j))
	}
	if err == nil {
		err = catalog.Restore(j.Source)
	}
	if err != nil {
		return err
	}
	if j.Isolates {
		j.Options.Isolate, err = j.Sandbox.Isolate(j.Cell, j.Executable)
	}
	if err != nil || j.Trial {
		return err
	}
	submission, err := runner.ParseSubmission(j.Manifest, j.Dir, termsFor(j.Assignment))
	if err != nil {
		return err
	}
	terms, _ := catalog.Terms(j.Assignment)
	submission.Borrow(j.Executable, terms.Lent)
	j.Options.Confine, j.Options.Guard = j.Sandbox.Confine(j.Cell, j.Executable), j.Limits.Guard(j.Cell)
	j.Options.GuardRun = j.Limits.GuardRun(j.Cell)
	if j.Isolates {
		j.Options.ConfineWarmUp = j.Sandbox.ConfineWarmUp(j.Cell, j.Executable, len(submission.Build) == 0)
	}
	building := j.Options
	building.Confine = j.Sandbox.ConfineBuild(j.Cell, j.Executable)
	ctx, cancel := context.WithTimeout(ctx, j.TimeLimit)
	defer cancel()
	send := func(m message) {
		line, _ := json.Marshal(m)
		_, _ = fmt.Fprintf(out, "\n%s%s\n", j.Token, line)
	}
	for _, step := range j.Fetch {
		failures := (&runner.Submission{Dir: step.Dir, Build: step.Command, Console: submission.Console}).Prepare(ctx, building)
		if failures != nil {
			send(message{FetchFailure: &failures[0]})
		}
	}
	if j.Fetch != nil {
		return nil
	}
	round := Round{Assignment: j.Assignment, Suite: j.Suite, Submission: submission, Options: j.Options, Jobs: j.Jobs, Unfit: build(ctx, submission, building)}
	send(message{BuildLog: submission.BuildLog()})
	round.Finished = func(index int, result scenarios.Result) { send(message{Index: index, Result: &result}) }
	for _, round.Indexes = range j.Rounds {
		if err := play(ctx, round); err != nil {
			return err
		}
	}
	return nil
}

// build tries twice, since a compiler that the machine kills seldom says so. A build that ran out of time is not tried again.
func build(ctx context.Context, submission *runner.Submission, options runner.Options) []scenarios.Finding {
	began := time.Now()
	unfit := submission.Prepare(ctx, options)
	if unfit == nil || unfit[0].Rule == "limit" || time.Since(began) >= cmp.Or(options.BuildTime, runner.DefaultBuildTime) {
		return unfit
	}
	again := submission.Prepare(ctx, options)
	if again == nil {
		return nil
	}
	// The second may only have tripped over what the first left behind.
	return unfit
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
	jobFile := filepath.Join(string(j.Cell), "job.json")
	// It replaces whatever an unconfined fetch may have left under that name, and follows no link.
	err = textfile.WriteString(jobFile, string(data))
	if err == nil {
		err = os.Chmod(jobFile, 0o600)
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
	start := j.Sandbox.Run
	if j.Isolates {
		start = j.Sandbox.RunIsolating
	}
	err = start(ctx, j.Cell, []string{j.Executable, WorkerCommand, jobFile}, output)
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
