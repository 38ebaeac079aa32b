package grading

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/identity"
	"github.com/boneyard/boneyard/scenarios/grading/internal/marks"
)

// ledger has all that a whole grade needs besides a submission's own report. It does not change once it is made.
type ledger struct {
	// rubric may be nil.
	rubric *Rubric
	policy marks.Policy
	class  *identity.Class
	// These are by whom they are for.
	extensions map[identity.Target]*marks.Extension
	marks      map[identity.Target]map[string]float64
	decisions  map[identity.Target][]scenarios.Override
	// problems says what in staff's tables fits nobody.
	problems []string
}

func ofSubmission(name string) identity.Target {
	return identity.Target{Student: -1, Submission: name}
}

// withLedger matches the roster with the submissions, and staff's tables with both.
func (s Store) withLedger(class *scenarios.Class, rubric *Rubric, submissions []identity.Submission) (Store, error) {
	l := &ledger{
		rubric:     rubric,
		class:      identity.Match(class.RosterFile, class.Enrolled, submissions),
		extensions: map[identity.Target]*marks.Extension{},
		marks:      map[identity.Target]map[string]float64{},
		decisions:  map[identity.Target][]scenarios.Override{},
	}
	s.ledger = l
	personal, err := s.readOverrides(s.staffPath(personalFile))
	for _, decision := range personal.Decisions {
		targets, _ := l.class.Find(decision.Student, identity.OnlyStudent)
		for _, target := range targets {
			l.decisions[target] = append(l.decisions[target], decision)
		}
		if targets == nil && !slices.ContainsFunc(personal.Decisions, func(later scenarios.Override) bool {
			return later.Student == decision.Student && later.IsRemoval() && !later.At.Before(decision.At)
		}) {
			l.problems = append(l.problems, fmt.Sprintf("There is an override for %q, and no one student is called so.", decision.Student))
		}
	}
	if rubric != nil {
		l.readRubric()
	}
	return s, err
}

func (l *ledger) readRubric() {
	l.policy = l.rubric.policy
	for _, e := range l.rubric.extensions {
		for _, target := range l.resolve(e.mention) {
			l.extensions[target] = &e.Extension
		}
	}
	for _, row := range l.rubric.sheet {
		for _, target := range l.resolve(row.mention) {
			l.addMarks(target, row)
		}
	}
}

func (l *ledger) resolve(m mention) []identity.Target {
	targets, err := l.class.Find(m.name, m.scope)
	if err != nil {
		l.problems = append(l.problems, m.where+": "+strings.Join(strings.Fields(strings.Replace(err.Error(), "\n", ";", 1)), " "))
	}
	return targets
}

// addMarks keeps neither of two different marks, so that the grade stays incomplete.
func (l *ledger) addMarks(target identity.Target, row sheetRow) {
	if l.marks[target] == nil {
		l.marks[target] = map[string]float64{}
	}
	for _, part := range slices.Sorted(maps.Keys(row.marks)) {
		earlier, isRepeated := l.marks[target][part]
		l.marks[target][part] = row.marks[part]
		if isRepeated && earlier != row.marks[part] {
			l.marks[target][part] = math.NaN()
			l.problems = append(l.problems, fmt.Sprintf("%s: %q has another mark for %s above.", row.where, row.name, part))
		}
	}
}

// factsOf gathers those of a submission, and over them those of some of its owners. The decisions are the submission's own.
func (l *ledger) factsOf(g scenarios.Graded, decisions []scenarios.Override, students ...int) marks.Facts {
	own := ofSubmission(g.Submission)
	f := marks.Facts{
		Scenarios: func(waived []string) scenarios.Mark { return l.scenariosMark(g, waived) },
		Marks:     map[string]float64{},
		HandedIn:  l.handedIn(g),
		Extension: l.extensions[own],
		Decisions: marks.InForce(decisions),
	}
	maps.Copy(f.Marks, l.marks[own])
	for _, place := range students {
		student := identity.Target{Student: place}
		maps.Copy(f.Marks, l.marks[student])
		f.Decisions = slices.Concat(f.Decisions, marks.InForce(l.decisions[student]))
		extension := l.extensions[student]
		if extension != nil && l.policy.Late.DeadlineWith(extension).After(l.policy.Late.DeadlineWith(f.Extension)) {
			f.Extension = extension
		}
	}
	maps.DeleteFunc(f.Marks, func(_ string, points float64) bool { return math.IsNaN(points) })
	return f
}

// sharedMark is the grade on a submission's own page. It has nothing that is one member's alone.
func (l *ledger) sharedMark(g scenarios.Graded, decisions []scenarios.Override) (scenarios.Mark, *scenarios.Override) {
	owners := l.class.Owners(g.Submission)
	if len(owners) == 1 {
		return l.policy.Sum(l.factsOf(g, decisions, owners[0]))
	}
	f := l.factsOf(g, decisions)
	f.ByMember = map[string]bool{}
	for _, place := range owners {
		for part := range l.marks[identity.Target{Student: place}] {
			f.ByMember[part] = true
		}
	}
	return l.policy.Sum(f)
}

func (l *ledger) scenariosMark(g scenarios.Graded, waived []string) scenarios.Mark {
	g.Restore()
	if waived == nil {
		return g.Mark()
	}
	g.Scenarios = slices.Clone(g.Scenarios)
	for i := range g.Scenarios {
		result := &g.Scenarios[i]
		if slices.Contains(waived, result.Name) && result.Verdict != scenarios.NotApplicable {
			result.Verdict = scenarios.Pass
			result.Score = result.MaxScore
		}
	}
	l.rubric.Apply(&g.Report)
	return g.Mark()
}

// handedIn prefers the time that came with the files to the roster's.
func (l *ledger) handedIn(g scenarios.Graded) marks.HandIn {
	p := g.Provenance
	work := marks.HandIn{At: p.HandedIn, OnTime: p.Uploads != nil && !p.IsLate}
	if work.At != "" || p.NewerThanRoster || l.policy.Late == nil {
		return work
	}
	var latest time.Time
	for _, place := range l.class.Owners(g.Submission) {
		text := l.class.Students[place].HandedIn
		at, _, err := marks.ParseTime(text, l.policy.Late.Zone)
		switch {
		case text == "":
		case err != nil:
			return marks.HandIn{At: text}
		case at.After(latest):
			latest, work.At = at, text
		}
	}
	return work
}

// ownersOf is what a checkpoint's table may call a submission.
func (l *ledger) ownersOf(submission string) (owners []scenarios.Student) {
	for _, place := range l.class.Owners(submission) {
		s := l.class.Students[place]
		owners = append(owners, scenarios.Student{Email: s.Email, Group: s.Group})
	}
	return owners
}
