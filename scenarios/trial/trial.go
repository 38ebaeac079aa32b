package trial

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Trial is a decision, put into words.
type Trial struct {
	// Stop, if set, is why no step can be judged.
	Stop *scenarios.Finding
	// Breaches lists the broken rules, and Expectations is assignment.Judgement's Each.
	Breaches     []scenarios.Finding
	Expectations []*scenarios.Finding

	// result has only what comes from the decision.
	result      scenarios.Result
	sweptPoints int
}

// Unplayed is the trial of a scenario that some findings keep from being run.
func Unplayed(findings ...scenarios.Finding) *Trial {
	t := &Trial{Stop: &findings[0], result: scenarios.Result{Findings: findings}}
	verdict.Conclude(&t.result)
	return t
}

// Searched is the trial of a search, whose result was decided in one of its runs, or is a pass.
func Searched(result scenarios.Result) *Trial {
	t := &Trial{result: result}
	if result.Findings != nil {
		t.Stop = &t.result.Findings[0]
	}
	return t
}

// OutOfTime is Unplayed for a scenario whose turn did not come within the submission's time.
func OutOfTime() *Trial {
	return Unplayed(describeHalt(&evidence.Halt{Kind: evidence.OutOfTime}, nil, nil))
}

// History is nil if nothing was run.
func (t *Trial) History() *scenarios.History {
	if t.result.Run == nil {
		return nil
	}
	return t.result.Run.History
}

// Fill gives a scenario's result its verdict, its score and all that explains them.
func (t *Trial) Fill(result *scenarios.Result) {
	result.Findings = slices.Clone(t.result.Findings)
	result.Notes = slices.Clone(t.result.Notes)
	result.Cause = t.result.Cause
	result.Run = t.result.Run
	result.Clues = t.result.Clues
	result.FailsIn = t.result.FailsIn
	result.SweepCount = t.result.SweepCount
	result.Unfired = t.result.Unfired
	result.Shortfalls = t.result.Shortfalls
	result.Coverage = t.result.Coverage
	result.Found = t.result.Found
	result.Runs = t.result.Runs
	result.FailedRuns = t.result.FailedRuns
	result.SecondRun = t.result.Runs > 0
	result.Conclude()
}

// Amend adds findings that need no experiment to a result, such as those of a course's own godog steps.
func Amend(result *scenarios.Result, findings ...scenarios.Finding) {
	result.Findings = append(result.Findings, findings...)
	verdict.Conclude(result)
}

// present words a decision. Its findings add up to the decided verdict. The scenario is nil for a build.
func (s *Session) present(d decided, a *assignment.Assignment, written *scenarios.Scenario) *Trial {
	shown := d.shown()
	t := &Trial{Breaches: shown.Breaches, Expectations: shown.Each, sweptPoints: d.sweptPoints}
	r := &t.result
	r.Cause = d.Cause
	r.Shortfalls = shown.Shortfalls
	r.Notes = slices.Concat(shown.Remarks, shown.Notes)
	findings := shown.findings(written)
	lead := s.describeCause(d, written)
	if lead != nil {
		findings = slices.Insert(findings, 0, *lead)
	}
	for _, f := range findings {
		f = inBrief(f)
		f.Message += d.circumstance
		f.Hint = cmp.Or(f.Hint, a.Hints[f.Rule])
		if d.Verdict == scenarios.Error && (f.Rule == d.Cause.Rule || d.Cause.Kind == verdict.KindGuess) {
			f.Verdict = scenarios.Error
		}
		if d.Verdict == scenarios.Fail && f.Verdict == scenarios.Error {
			r.Notes = append(r.Notes, "This happened too, and does not undo the failure: "+f.Message)
			continue
		}
		r.Findings = append(r.Findings, f)
	}
	switch {
	case lead != nil:
		t.Stop = &r.Findings[0]
	case !shown.IsWhole():
		t.Stop = &r.Findings[len(r.Findings)-1]
	}
	if d.Runs > 1 {
		r.Runs = d.Runs
		r.FailedRuns = d.Failed
		r.Notes = append(r.Notes, describeRuns(d, written))
	}
	if shown.History != nil {
		s.attachRun(r, d, a, written)
	}
	return t
}

// findings is checked with the halt in words.
func (a attempt) findings(written *scenarios.Scenario) []scenarios.Finding {
	if a.Halt == nil {
		return a.checked()
	}
	return append(a.checked(), describeHalt(a.Halt, written, a.History))
}

func (s *Session) attachRun(r *scenarios.Result, d decided, a *assignment.Assignment, written *scenarios.Scenario) {
	h := d.shown().History
	if d.shown().IsCalmStart {
		written = d.shown().Scenario
		r.Notes = append(r.Notes, "This scenario was not run. The timeline and the output are those of the first run, which has no faults.")
	}
	r.Run = &scenarios.Run{Servers: written.Servers, Schedule: written.Schedule, Columns: a.Requests.Results, History: h}
	if a.Leaders != nil {
		r.Run.Leaders = a.Leaders(h)
		maps.DeleteFunc(r.Run.Leaders, func(_ int, id string) bool {
			return a.LeaderRole != "" && !slices.Contains(written.Group(a.LeaderRole), id)
		})
		r.Run.Leader = cmp.Or(a.Leader, "leader")
	}
	for _, f := range written.Faults {
		if d.Verdict == scenarios.Pass && d.sweptPoints == 0 && !hasFired(f, h) {
			r.Unfired = append(r.Unfired, f.Kind)
		}
	}
	if d.Verdict != scenarios.Fail {
		return
	}
	r.FailsIn = slotOf(r.Findings[0], h)
	r.SweepCount = d.count
	r.Clues = findClues(written, h, r.Findings[0])
	remark := s.site.Remark(h.Processes)
	if remark != nil {
		message, _, _ := s.site.Explain(*remark)
		r.Notes = append(r.Notes, "A server's output suggests a problem on this machine, which did not decide the verdict. "+message)
	}
}

// describeCause gives the finding for a cause that no check and no halt has, or nil.
func (s *Session) describeCause(d decided, written *scenarios.Scenario) *scenarios.Finding {
	if d.Verdict != scenarios.Error {
		return nil
	}
	f := scenarios.Finding{Verdict: scenarios.Error, Rule: d.Cause.Rule}
	shown := d.shown()
	switch {
	case d.Cause.Kind == verdict.KindLowDisk:
		f.Message = "The disk is full, or nearly so."
		f.Hint = toolchain.RoomHint
	case d.Cause.Kind == verdict.KindLowDescriptors:
		f.Message = "Boneyard could not open enough files and sockets."
		f.Hint = "Raise the limit with ulimit -n."
	case d.Cause.Kind == verdict.KindLag:
		f.Message = fmt.Sprintf("The machine stalled for %v, so the wall clock proves nothing.", shown.Machine.Lag.Round(time.Millisecond))
		f.Hint = "Grade with fewer --jobs, or on a quieter machine."
	case d.Cause.Kind == verdict.KindGuess:
		f.Message = "The submission's .proto differs from the course's. Boneyard has guessed its call for " + textfile.List(shown.Guesses, "and") +
			", and no calm run has borne that out."
		f.Hint = "Check the guesses under calls: in the drafted submission.yaml, or in calls.yaml. They count once they stand in a manifest that is not a draft."
	case d.Cause.Kind == verdict.KindControl:
		control := d.attempts[len(d.attempts)-1]
		f.Message = "The smallest right program of the same toolchain fails on this machine too."
		f.Detail = describeHalt(control.Halt, written, nil).Detail
		f.Hint = "Run boneyard doctor, and look at the account's limits with ulimit -a."
	case shown.Sign != nil:
		f.Message, f.Detail, f.Hint = s.site.Explain(*shown.Sign)
	default:
		return nil
	}
	return &f
}

func describeRuns(d decided, written *scenarios.Scenario) string {
	count := fmt.Sprintf("%d of %d runs went wrong", d.Failed, d.Runs)
	if d.Verdict != scenarios.Pass {
		return "This verdict took a second run, which failed too (" + count + ")."
	}
	first := d.attempts[0].findings(written)[0]
	return fmt.Sprintf("This verdict took a second run (%s). The first does not count, since the machine may have caused it: [%s] %s",
		count, first.Rule, first.Message)
}

// Text gives all its findings, with their details.
func (t *Trial) Text() (text string) {
	for _, f := range t.result.Findings {
		text += strings.TrimSpace(f.Message+"\n"+f.Detail) + "\n"
	}
	return text
}

// slotOf is the last of the run for a finding without a moment.
func slotOf(f scenarios.Finding, h *scenarios.History) int {
	if f.Moment == 0 {
		return len(h.SlotStarts)
	}
	slot, _ := slices.BinarySearch(h.SlotStarts, f.Moment)
	return slot
}

// inBrief cuts the long values that a server may have put into a finding.
func inBrief(f scenarios.Finding) scenarios.Finding {
	const maxMessage, maxLine, maxDetail = 2000, 1100, 32 << 10
	var detail strings.Builder
	for line := range strings.Lines(f.Detail) {
		detail.WriteString(withoutMiddle(line, maxLine))
	}
	f.Message = withoutMiddle(f.Message, maxMessage)
	f.Detail = withoutMiddle(detail.String(), maxDetail)
	return f
}

func withoutMiddle(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most/2]+"…"+text[len(text)-most/2:], "")
}
