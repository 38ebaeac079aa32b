package scenarios

import (
	"fmt"
	"slices"
	"time"
)

// Verdict is the outcome of a step, a scenario or a suite. Only Pass earns points.
type Verdict string

const (
	// Pass means that every check ran and held.
	Pass Verdict = "pass"
	// Fail is the submission's doing.
	Fail Verdict = "fail"
	// Inconclusive means that a check ran out of budget.
	Inconclusive Verdict = "inconclusive"
	// Error is the harness's fault, or that of the scenario's author.
	Error Verdict = "error"
	// NotApplicable is for what cannot be seen of this kind of submission. It is left out of the maximum.
	NotApplicable Verdict = "not_applicable"
	// Skipped is for a step that the run did not reach.
	Skipped Verdict = "skipped"
)

// Finding is one reason why a scenario did not pass.
type Finding struct {
	Verdict Verdict `json:"verdict"`
	// Rule is a short, stable name for what was broken.
	Rule string `json:"rule"`
	// Message is one plain sentence.
	Message string `json:"message"`
	// Detail is preformatted text, such as a diff or a process's last output.
	Detail string `json:"detail,omitempty"`
	// Hint states the rule and where implementations tend to break it.
	Hint string `json:"hint,omitempty"`
	// Operations are those that it is about, Process is the one whose output may explain it, and
	// Moment is when it showed. Each may be empty.
	Operations []Mention     `json:"operations,omitempty"`
	Process    string        `json:"process,omitempty"`
	Moment     time.Duration `json:"moment,omitempty"`
}

// Mention picks out one operation or event of a history.
type Mention struct {
	Client string        `json:"client"`
	Call   time.Duration `json:"call"`
}

// Mention returns the operation's.
func (o *Operation) Mention() Mention {
	return Mention{o.Client, o.Call}
}

// Blame says that the finding is about an operation.
func (f *Finding) Blame(op *Operation) {
	if !slices.Contains(f.Operations, op.Mention()) {
		f.Operations = append(f.Operations, op.Mention())
	}
	if f.Moment = max(f.Moment, op.Call); op.First() != nil {
		f.Moment = max(f.Moment, op.First().At)
	}
}

// Failf returns a finding against the submission, which blames the operations and events among its arguments.
func Failf(rule, format string, args ...any) Finding {
	finding := Finding{Verdict: Fail, Rule: rule, Message: fmt.Sprintf(format, args...)}
	for _, arg := range args {
		if op, ok := arg.(*Operation); ok {
			finding.Blame(op)
		} else if event, ok := arg.(Event); ok {
			finding.Operations, finding.Moment = append(finding.Operations, event.Mention()), max(finding.Moment, event.At)
		}
	}
	return finding
}

// Errorf returns a finding that is not the submission's doing.
func Errorf(rule, format string, args ...any) Finding {
	return Finding{Verdict: Error, Rule: rule, Message: fmt.Sprintf(format, args...)}
}

// Result is the outcome of one scenario.
type Result struct {
	Name     string   `json:"name"`
	Verdict  Verdict  `json:"verdict"`
	Score    float64  `json:"score"`
	MaxScore float64  `json:"max_score"`
	Feature  string   `json:"feature,omitempty"`
	File     string   `json:"file,omitempty"`
	Line     int      `json:"line,omitempty"`
	Tags     []string `json:"tags,omitempty"`
	// Category and Hidden come from a rubric.
	Category string       `json:"category,omitempty"`
	Hidden   bool         `json:"hidden,omitempty"`
	Seconds  float64      `json:"seconds"`
	Steps    []StepResult `json:"steps,omitempty"`
	Findings []Finding    `json:"findings,omitempty"`
	// Cause is set unless it passed or does not apply.
	Cause *Cause `json:"cause,omitempty"`
	// SecondRun says that one run was not enough for the verdict. Runs then counts them all, and FailedRuns those that went wrong.
	SecondRun  bool `json:"second_run,omitempty"`
	Runs       int  `json:"runs,omitempty"`
	FailedRuns int  `json:"failed_runs,omitempty"`
	// Purpose is the scenario's description, and Clues are what stands out in a run that failed.
	Purpose string   `json:"purpose,omitempty"`
	Clues   []string `json:"clues,omitempty"`
	// Notes are sentences on how the verdict came about.
	Notes []string `json:"notes,omitempty"`
	// Repeat is the command that runs this scenario again. Where that needs a grading folder, RepeatAtHome is one for the
	// student's own. Replay stops before the failure, and only staff reports of a class have it.
	Repeat       []string `json:"repeat,omitempty"`
	RepeatAtHome []string `json:"repeat_at_home,omitempty"`
	Replay       []string `json:"replay,omitempty"`
	// FailsIn is the slot in which a failure showed, and SweepCount the count of the sweep's run that has it.
	FailsIn    int  `json:"fails_in,omitempty"`
	SweepCount *int `json:"sweep_count,omitempty"`
	// Unfired has the kind of each fault that never took effect in a run that has passed.
	Unfired []FaultKind `json:"unfired,omitempty"`
	// Shortfalls say why the verdict may differ under the grader.
	Shortfalls []Shortfall `json:"shortfalls,omitempty"`
	Run        *Run        `json:"run,omitempty"`
	// Coverage is set for a search.
	Coverage *Coverage `json:"coverage,omitempty"`
	// Found is the feature that fails, if a search has written it.
	Found *Attachment `json:"found,omitempty"`
	// Digest identifies the files, the scenario and the settings that led to it. Only staff reports have it.
	Digest string `json:"digest,omitempty"`
}

// Shortfall is something that a system cannot do, and that the grader's does.
type Shortfall string

const (
	// CannotStop is for a freeze that only held the server's links.
	CannotStop Shortfall = "cannot_stop"
	// CannotIsolate is for servers that shared one network and their folders.
	CannotIsolate Shortfall = "cannot_isolate"
)

// StepResult is a Gherkin step and how it went.
type StepResult struct {
	Keyword   string     `json:"keyword"`
	Text      string     `json:"text"`
	Line      int        `json:"line"`
	Table     [][]string `json:"table,omitempty"`
	DocString string     `json:"doc_string,omitempty"`
	Verdict   Verdict    `json:"verdict"`
}

// Run is the evidence behind a result.
type Run struct {
	Servers  []Server `json:"servers"`
	Schedule Schedule `json:"schedule"`
	// Columns names the fields of results, in the order in which to show them.
	Columns []string `json:"columns"`
	// Leaders holds, by slot, the server that was elected, where the assignment elects one.
	Leaders map[int]string `json:"leaders,omitempty"`
	// Leader is what the assignment calls that server.
	Leader  string   `json:"leader,omitempty"`
	Traffic *Traffic `json:"traffic,omitempty"`
	*History
}

// Conclude sets the verdict and the score from the findings. An error outweighs a failure, since
// it may have caused it; a failure outweighs a check that could not finish.
func (r *Result) Conclude() {
	r.Verdict, r.Score = Pass, r.MaxScore
	for _, verdict := range []Verdict{NotApplicable, Inconclusive, Fail, Error} {
		if slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Verdict == verdict }) {
			r.Verdict, r.Score = verdict, 0
		}
	}
	if r.Verdict == NotApplicable {
		r.MaxScore = 0
	}
}
