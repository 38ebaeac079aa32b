package grading

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/identity"
	"github.com/boneyard/boneyard/scenarios/grading/internal/marks"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
)

// finish writes the files of the class. A whole class is sorted by name, and reconciled with its roster. A shard keeps the roster's order.
func (s Store) finish(class, before *scenarios.Class, rows []row) error {
	isWhole := class.Shard.Count == 1
	if isWhole {
		keys := map[string]string{}
		for _, line := range rows {
			keys[line.Submission] = table.Key(line.Submission)
		}
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(keys[a.Submission], keys[b.Submission]) })
		class.Roster = []string{}
	}
	class.Submissions = []scenarios.Graded{}
	for _, line := range rows {
		class.Submissions = append(class.Submissions, line.Graded)
		if isWhole {
			class.Roster = append(class.Roster, line.Submission)
		}
	}
	if isWhole {
		s.reconcile(class, rows)
	}
	class.Changes = changesOf(before, class)
	class.Conclude()
	err := s.WriteClass(s.Dir, class)
	if err == nil {
		err = s.commitOverrides()
	}
	if err != nil {
		return Incomplete{err}
	}
	_ = os.Remove(filepath.Join(s.Dir, unfinishedFile))
	return nil
}

// reconcile gives each student exactly one mark, and lists what does not add up.
func (s Store) reconcile(class *scenarios.Class, rows []row) {
	l := s.ledger
	byName := map[string]row{}
	for _, line := range rows {
		byName[line.Submission] = line
	}
	class.Problems = slices.Concat(l.class.Problems, l.problems)
	unshared := s.findsProblem(rows)
	if unshared != "" {
		class.Problems = append(class.Problems, unshared)
	}
	class.Students = slices.Clone(l.class.Students)
	for place, student := range class.Students {
		var each []scenarios.Mark
		for _, name := range student.Submissions {
			each = append(each, s.markOf(place, byName[name]))
		}
		if each == nil {
			mark, _ := l.policy.Sum(marks.Facts{Decisions: marks.InForce(l.decisions[identity.Target{Student: place}])})
			each = append(each, mark)
		}
		class.Students[place].Mark = scenarios.Agreed(each)
	}
	for _, name := range l.class.Submissions() {
		if byName[name].Folder == "" {
			class.Problems = append(class.Problems, fmt.Sprintf("%q has not been graded yet. Grade the other shards, or the whole class, into this folder.", name))
		}
	}
	if s.isPart {
		class.Problems = nil
		return
	}
	isFromMoodle := func(line row) bool { return line.Provenance.Platform == scenarios.Moodle }
	if class.Enrolled == nil && slices.ContainsFunc(rows, isFromMoodle) {
		s.warnf("for a group assignment, pass its grading worksheet as --roster", "without a roster, each of Moodle's numbers is taken for a student's")
	}
	strangers := l.rubric.strangers(rows)
	if strangers != nil {
		s.warnf("if one was renamed, it loses its checkpoint", "these have a checkpoint grade but no submission: %s", strings.Join(strangers, ", "))
	}
}

func (s Store) markOf(student int, line row) scenarios.Mark {
	if line.Folder == "" {
		return scenarios.Mark{Status: scenarios.Unfinished, Why: "The submission has not been graded yet."}
	}
	decided, err := record{s, line.Folder}.overrides()
	if err != nil {
		return line.Mark()
	}
	mark, _ := s.ledger.policy.Sum(s.ledger.factsOf(line.Graded, decided.Decisions, student))
	return mark
}

// changesOf compares two states of a class. A student is listed only if her submission's grade does not explain her own.
func changesOf(before, after *scenarios.Class) (changes []scenarios.Change) {
	differ := func(a, b scenarios.Mark) bool {
		return a.Status != b.Status || a.Status == scenarios.Complete && (a.Score != b.Score || a.MaxScore != b.MaxScore)
	}
	earlier, changed := map[string]scenarios.Graded{}, map[string]bool{}
	for _, g := range before.Submissions {
		earlier[g.Folder] = g
	}
	for _, g := range after.Submissions {
		old, isKnown := earlier[g.Folder]
		changed[g.Submission] = !isKnown || differ(old.Mark(), g.Mark())
		if isKnown && changed[g.Submission] {
			changes = append(changes, scenarios.Change{Name: g.Submission, Before: old.Mark(), After: g.Mark(), Scenarios: verdictChanges(old.Scenarios, g.Scenarios)})
		}
	}
	marked := map[string]scenarios.Mark{}
	for _, student := range before.Students {
		marked[student.Handle()] = student.Mark
	}
	for _, student := range after.Students {
		old := marked[student.Handle()]
		if old.Status != "" && differ(old, student.Mark) && !slices.ContainsFunc(student.Submissions, func(name string) bool { return changed[name] }) {
			changes = append(changes, scenarios.Change{Name: student.Title(), Before: old, After: student.Mark})
		}
	}
	return changes
}

func verdictChanges(before, after []scenarios.Result) (changes []scenarios.VerdictChange) {
	earlier := map[scenarioKey]scenarios.Verdict{}
	for i, key := range keysOf(before) {
		earlier[key] = before[i].Verdict
	}
	for i, key := range keysOf(after) {
		if earlier[key] != after[i].Verdict {
			changes = append(changes, scenarios.VerdictChange{Name: key.name, Before: earlier[key], After: after[i].Verdict})
		}
		delete(earlier, key)
	}
	for _, key := range keysOf(before) {
		if earlier[key] != "" {
			changes = append(changes, scenarios.VerdictChange{Name: key.name, Before: earlier[key]})
		}
	}
	return changes
}
