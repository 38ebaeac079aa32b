package enrolment

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
)

// Submission is what matching needs to know of one.
type Submission struct {
	Name string
	scenarios.Provenance
}

// Match gives each student the names of their submissions: their own, or else those named after their
// group, or else those of its other members. Senders who are not enrolled are listed last. The strays are
// the submissions that no enrolled student has.
func Match(enrolled []scenarios.Student, submissions []Submission) (students []scenarios.Student, strays []string) {
	students = slices.Clone(enrolled)
	namesakes, ofGroup := map[string]int{}, map[string][]string{}
	for _, s := range students {
		namesakes[table.Key(s.Name)]++
	}
	var strangers []scenarios.Student
	var unsigned []Submission
	for _, submission := range submissions {
		// A group's name or number may be some student's too.
		if slices.ContainsFunc(students, func(s scenarios.Student) bool { return table.Key(s.Group) == table.Key(submission.Name) }) {
			continue
		}
		if submission.Senders == nil {
			unsigned = append(unsigned, submission)
		}
		for _, sender := range submission.Senders {
			at := slices.IndexFunc(students, func(s scenarios.Student) bool { return isSame(s, sender, namesakes[table.Key(s.Name)] == 1) })
			if at < 0 {
				strangers = withSender(strangers, sender, submission.Name)
				continue
			}
			s := &students[at]
			s.Submissions, s.Moodle, s.Canvas = append(s.Submissions, submission.Name), cmp.Or(s.Moodle, sender.Moodle), cmp.Or(s.Canvas, sender.Canvas)
		}
	}
	for i := range students {
		s := &students[i]
		if s.Submissions == nil {
			s.Submissions = named(unsigned, s.ID, s.Email, s.Login)
		}
		if s.Submissions == nil && namesakes[table.Key(s.Name)] == 1 {
			s.Submissions = named(unsigned, s.Name)
		}
		ofGroup[table.Key(s.Group)] = append(ofGroup[table.Key(s.Group)], s.Submissions...)
	}
	for i := range students {
		s := &students[i]
		if s.Submissions == nil {
			s.Submissions = named(submissions, s.Group)
		}
		if s.Submissions == nil && s.Group != "" {
			s.Submissions = slices.Compact(slices.Sorted(slices.Values(ofGroup[table.Key(s.Group)])))
		}
	}
	return append(students, strangers...), unclaimed(students, submissions)
}

func withSender(known []scenarios.Student, sender scenarios.Student, submission string) []scenarios.Student {
	at := slices.IndexFunc(known, func(s scenarios.Student) bool { return isSame(s, sender, false) })
	if at < 0 {
		at, known = len(known), append(known, sender)
	}
	known[at].Submissions = append(known[at].Submissions, submission)
	return known
}

// isSame goes by a name only where no number or address can tell.
func isSame(s, sender scenarios.Student, nameIsUnique bool) bool {
	for _, pair := range [][2]string{{s.Moodle, sender.Moodle}, {s.Canvas, sender.Canvas}, {s.Email, sender.Email}, {s.Login, sender.Login}, {s.ID, sender.ID}} {
		if pair[0] != "" && pair[1] != "" {
			return table.Key(pair[0]) == table.Key(pair[1])
		}
	}
	return nameIsUnique && s.Name != "" && table.Key(s.Name) == table.Key(sender.Name)
}

// named lists the submissions with one of some names.
func named(submissions []Submission, names ...string) (found []string) {
	for _, submission := range submissions {
		has := func(name string) bool {
			return name != "" && slices.ContainsFunc(append([]string{submission.Name}, submission.Aliases...), func(own string) bool { return table.Key(own) == table.Key(name) })
		}
		if slices.ContainsFunc(names, has) {
			found = append(found, submission.Name)
		}
	}
	return found
}

func unclaimed(students []scenarios.Student, submissions []Submission) (names []string) {
	for _, submission := range submissions {
		if !slices.ContainsFunc(students, func(s scenarios.Student) bool { return slices.Contains(s.Submissions, submission.Name) }) {
			names = append(names, submission.Name)
		}
	}
	return names
}
