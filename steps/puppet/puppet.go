// Package puppet hands a run to a person. It is an attendant of the usual runner: it turns typed commands into decisions, and what
// happens into lines.
package puppet

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

// Options are those of the command line.
type Options struct {
	// Before is the slot before which the person first gets control.
	Before int
	// Count picks one run of a sweep.
	Count int
	// LeaveOut is the id of a server that the person starts, or "".
	LeaveOut string
}

// Output is for the person's terminal. It has one of its parts.
type Output struct {
	// Line is safe to print.
	Line   string `json:",omitzero"`
	Prompt string `json:",omitzero"`
	// IsBreach goes with a line that names a broken rule.
	IsBreach bool `json:",omitzero"`
	// Obeyed is a command that is being carried out.
	Obeyed string `json:",omitzero"`
	// Feature is to be written to the file SaveAs.
	Feature string            `json:",omitzero"`
	SaveAs  string            `json:",omitzero"`
	Result  *scenarios.Result `json:",omitzero"`
}

// master is a runner.Attendant.
type master struct {
	Options
	assignment *assignment.Assignment
	written    *scenarios.Scenario
	commands   *queue
	quit       context.CancelFunc

	// Only the run's clock uses these.
	position  runner.Position
	deeds     []runner.Deed
	isChanged bool
	// until is the slot to whose end the run goes on by itself.
	until  int
	broken map[string]bool

	// mu guards the rest.
	mu     sync.Mutex
	send   func(Output)
	hidden map[string]bool
	// awaited is what the person was last told that the run waits for.
	awaited string
}

// Run plays a case, and obeys commands until one says to quit or they end. It calls send one at a time.
func Run(ctx context.Context, session *trial.Session, c *steps.Case, options Options, commands <-chan string, send func(Output)) {
	playing, quit := context.WithCancel(ctx)
	defer quit()
	m := &master{
		Options: options, assignment: c.Assignment, written: c.Scenario, commands: newQueue(playing, commands), quit: quit,
		until: min(options.Before-1, len(c.Scenario.Schedule)), broken: map[string]bool{}, send: send, hidden: map[string]bool{},
	}
	result := scenarios.Result{Name: c.Name, Feature: c.Feature, File: c.File, Line: c.Line, Purpose: c.Purpose, MaxScore: 1}
	began := time.Now()
	session.Attend(playing, c.Assignment, c.Scenario, options.Count, m).Fill(&result)
	if playing.Err() != nil && result.Verdict != scenarios.Fail {
		return
	}
	result.KeepTraffic(&scenarios.TrafficRoom{})
	result.Seconds = time.Since(began).Seconds()
	m.emit(Output{Result: &result})
	if result.Run != nil {
		m.position.Slot = min(len(result.Run.SlotStarts), len(result.Run.Schedule))
		m.afterEnd(playing)
	}
}

func (m *master) emit(output Output) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.send(output)
}

func (m *master) say(format string, args ...any) {
	m.emit(Output{Line: textfile.Printable(fmt.Sprintf(format, args...))})
}

// Decide implements runner.Attendant.
func (m *master) Decide(ctx context.Context, p runner.Position) (runner.Decision, error) {
	m.position = p
	m.await("")
	m.checkRules()
	for p.Slot >= m.until {
		prompt := fmt.Sprintf("slot %d> ", p.Slot)
		if p.Slot == 0 {
			prompt = "start> "
		}
		line, isThere := m.read(ctx, prompt)
		if ctx.Err() != nil {
			return runner.Decision{}, context.Cause(ctx)
		}
		if !isThere {
			line = "end"
		}
		decision, err := m.obey(line)
		m.complain(err)
		if err == nil && decision.Amend != nil {
			m.noteChange(&decision)
			return decision, nil
		}
	}
	return runner.Decision{EndsSlot: true}, nil
}

func (m *master) read(ctx context.Context, prompt string) (line string, isThere bool) {
	m.emit(Output{Prompt: prompt})
	line, isThere = m.commands.next(ctx)
	m.emit(Output{Obeyed: textfile.Printable(line)})
	return line, isThere
}

// noteChange drops the scenario's expectations, which are about another run.
func (m *master) noteChange(d *runner.Decision) {
	if !m.isChanged && m.written.Expect != nil {
		m.say("The run now differs from the scenario, so its Then steps are left out. The rules are still checked.")
	}
	m.isChanged = true
	amend := d.Amend
	d.Amend = func(s *scenarios.Scenario) {
		amend(s)
		s.Expect = nil
	}
}

// checkRules stops a run to a later slot at the first breach of each rule.
func (m *master) checkRules() {
	for _, breach := range check.All(m.assignment.Rules, m.position.Scenario, m.position.History) {
		if m.broken[breach.Rule] || breach.Verdict != scenarios.Fail {
			continue
		}
		m.broken[breach.Rule] = true
		line := fmt.Sprintf("BROKEN [%s] %s", breach.Rule, textfile.Shorten(breach.Message, maxLine))
		m.emit(Output{Line: textfile.Printable(line), IsBreach: true})
		if m.until != toTheEnd {
			m.until = m.position.Slot
		}
	}
}

// Transcribe implements runner.Attendant.
func (m *master) Transcribe(deed runner.Deed) {
	m.deeds = append(m.deeds, deed)
}

// Persists waits for as long as somebody may be there: at the prompt, or at a debugger.
func (m *master) Persists(owed string) bool {
	switch {
	case m.commands.take(giveUp), m.commands.hasEnded() && m.LeaveOut == "":
		return false
	case m.commands.takeFirst("quit"), m.commands.takeFirst("exit"):
		m.quit()
	}
	isNews := m.await(owed)
	if isNews {
		m.say("Waiting for %s. Type %q if it will not come, or press Ctrl-C to leave.", owed, giveUp)
	}
	return true
}

func (m *master) await(owed string) (isNews bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	isNews = m.awaited != owed
	m.awaited = owed
	return isNews
}

// Starts implements runner.Attendant.
func (m *master) Starts(server string) bool {
	return server == m.LeaveOut
}

// AskToStart implements runner.Attendant.
func (m *master) AskToStart(server string, launch runner.Launch) {
	m.say("Start server %s now, in a debugger if you like. It needs this folder, environment and command:", server)
	dir, _ := filepath.Abs(launch.Dir)
	m.say("    cd %s && %s", textfile.ShellLine([]string{dir}), textfile.ShellLine(slices.Concat([]string{"env"}, launch.Env, launch.Command)))
}
