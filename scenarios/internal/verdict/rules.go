package verdict

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// weight is how much one attempt says. Of several things in one attempt, the heaviest counts.
type weight int

const (
	passed weight = iota
	notApplicable
	// undecided is for a check that could not finish.
	undecided
	// suspect is for a failure that a slow machine, a race or a signal could also cause. It counts if it comes again.
	suspect
	// disturbed is for a run in which the machine is known to have failed. It says nothing of the submission.
	disturbed
	// void is for an attempt that cannot be judged, and that would go the same way again.
	void
	// proven stands at once, whatever else has happened.
	proven
)

// ruling is a row of the table of rules.
type ruling struct {
	weight weight
	party  scenarios.Party
	// rule is the name under which a report shows it.
	rule string
}

// These are the names of rules that are not an assignment's own.
const (
	ruleBuild   = "build"
	ruleStart   = "start"
	ruleLimit   = "limit"
	ruleMachine = "machine"
	// RuleManifest is that of source which comes without one.
	RuleManifest = "manifest"
	// RuleScenario is that of a mistake in one.
	RuleScenario = "scenario"
	// RuleOutput is that of a client's line which no pattern fits.
	RuleOutput = "output"
)

const (
	student = scenarios.ByStudent
	staff   = scenarios.ByStaff
	machine = scenarios.ByMachine
	unknown = scenarios.ByUnknown
)

// halts has a row for each kind.
var halts = map[evidence.Kind]ruling{
	evidence.LimitReached:    {proven, student, ruleLimit},
	evidence.BuildTimedOut:   {proven, student, ruleBuild},
	evidence.NoCommand:       {proven, student, ruleStart},
	evidence.OtherAssignment: {proven, student, ruleStart},
	evidence.Unimplemented:   {proven, student, "due"},

	evidence.BuildFailed:   {suspect, student, ruleBuild},
	evidence.EndedEarly:    {suspect, student, ruleStart},
	evidence.NotListening:  {suspect, student, ruleStart},
	evidence.NotReady:      {suspect, student, ruleStart},
	evidence.NoControl:     {suspect, student, ruleStart},
	evidence.WrongProtocol: {suspect, student, ruleStart},
	evidence.Ended:         {suspect, student, "exit"},
	evidence.Unresponsive:  {suspect, student, "control"},
	evidence.Unsteerable:   {suspect, student, "control"},
	evidence.EventsEnded:   {suspect, student, "control"},
	evidence.Overdue:       {suspect, student, "due"},
	evidence.Refused:       {suspect, student, "due"},

	evidence.Killed:  {disturbed, machine, "killed"},
	evidence.Crowded: {disturbed, machine, ruleMachine},

	evidence.OutOfTime:      {undecided, unknown, "time"},
	evidence.TooManyReplies: {undecided, staff, ruleLimit},

	evidence.TooLong:        {void, staff, RuleScenario},
	evidence.NoInterception: {void, machine, ruleMachine},
	evidence.NoJDK:          {void, machine, ruleMachine},
	evidence.NoOwnNetwork:   {void, machine, ruleMachine},
	evidence.WrongCalls:     {void, unknown, "calls"},
	evidence.ScriptFailed:   {void, unknown, "script"},
	evidence.OwnProgram:     {void, unknown, "submission"},
	evidence.NotLaunched:    {void, unknown, "launcher"},
	evidence.Misplaced:      {void, unknown, ruleStart},
	evidence.NeverInTime:    {void, unknown, "harness"},
	evidence.Interrupted:    {void, unknown, "interrupted"},
	evidence.HarnessError:   {void, unknown, "harness"},
}

var (
	// late rules are broken by what comes late, or lands in another slot than was meant. A history proves any other.
	late = []string{"due", "frozen", "expectation"}
	// timeless rules do not look at slots. On the wall clock a history proves only those.
	timeless = []string{"contract", "linearizable", "serializable", "equal-answers", "one-value", "proposed", "causality", "took-part"}
)

// These are the kinds of cause that are no halt.
const (
	// KindFinding is a check's or intake's own.
	KindFinding = "finding"
	// KindLowDisk, KindLowDescriptors and KindLag come from evidence.Machine.
	KindLowDisk        = "low_disk"
	KindLowDescriptors = "low_descriptors"
	KindLag            = "lag"
	// KindGuess is a failure that a wrong guess at the submission's calls would explain.
	KindGuess = "guess"
	// KindSign is a failure that is held for what was printed.
	KindSign = "sign"
	// KindControl is a failure that the control has shared.
	KindControl = "control_failed"
	// KindReference is a scenario that the reference has not passed.
	KindReference = "reference_failed"
)

// reading is what one attempt amounts to.
type reading struct {
	weight weight
	cause  scenarios.Cause
}

func (r ruling) read(kind, code string) reading {
	return reading{r.weight, scenarios.Cause{Party: r.party, Kind: kind, Rule: r.rule, Code: code, Proven: r.weight == proven}}
}

func readHalt(h *evidence.Halt) reading {
	code := h.Status
	switch {
	case h.Is(evidence.EndedEarly, evidence.Ended):
		code = h.Exit.String()
	case h.Is(evidence.LimitReached):
		code = string(h.Limit.Resource)
	case h.Is(evidence.NoCommand), h.Is(evidence.Unimplemented) && h.Subject != "":
		code = h.Subject
	}
	return halts[h.Kind].read(string(h.Kind), code)
}

func readFinding(f scenarios.Finding, onWallClock bool) reading {
	r := ruling{proven, student, f.Rule}
	switch {
	case f.Verdict == scenarios.NotApplicable:
		r.weight = notApplicable
	case f.Verdict == scenarios.Inconclusive:
		r.weight, r.party = undecided, unknown
	case f.Verdict == scenarios.Error && f.Rule == RuleScenario:
		r.weight, r.party = void, staff
	case f.Verdict == scenarios.Error:
		r.weight, r.party = void, unknown
	case f.Rule == RuleOutput:
		// It is either a wrong pattern or a missing answer.
		r.weight, r.party = suspect, unknown
	case slices.Contains(late, f.Rule), onWallClock && !slices.Contains(timeless, f.Rule):
		r.weight = suspect
	}
	return r.read(KindFinding, "")
}

// read lets a halt count before the findings that weigh as much, since it may have led to them.
func (a Attempt) read() (heaviest reading) {
	if a.Run.Halt != nil {
		heaviest = readHalt(a.Run.Halt)
	}
	for _, finding := range a.Findings {
		next := readFinding(finding, a.Run.WallClock)
		if next.weight > heaviest.weight {
			heaviest = next
		}
	}
	fault := ruling{disturbed, machine, ruleMachine}
	m := a.Run.Machine
	switch {
	case len(a.Run.Guesses) > 0 && heaviest.cause.Party == student && heaviest.weight > notApplicable:
		return ruling{void, unknown, "calls"}.read(KindGuess, "")
	case heaviest.weight != suspect:
	case m.LowDisk:
		return fault.read(KindLowDisk, "")
	case m.LowDescriptors:
		return fault.read(KindLowDescriptors, "")
	case m.Lag > m.Margin:
		return fault.read(KindLag, "")
	}
	return heaviest
}
