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
	for _, submission := range submissions {
		for _, sender := range submission.Senders {
			at := slices.IndexFunc(students, func(s scenarios.Student) bool { return isSame(s, sender, namesakes[table.Key(s.Name)] == 1) })
			if at < 0 {
				sender.Submissions = []string{submission.Name}
				strangers = append(strangers, sender)
				continue
			}
			s := &students[at]
			s.Submissions, s.Moodle, s.Canvas = append(s.Submissions, submission.Name), cmp.Or(s.Moodle, sender.Moodle), cmp.Or(s.Canvas, sender.Canvas)
		}
	}
	for i := range students {
		s := &students[i]
		if s.Submissions == nil {
			s.Submissions = named(submissions, true, s.ID, s.Email, s.Login)
		}
		if s.Submissions == nil && namesakes[table.Key(s.Name)] == 1 {
			s.Submissions = named(submissions, true, s.Name)
		}
		ofGroup[table.Key(s.Group)] = append(ofGroup[table.Key(s.Group)], s.Submissions...)
	}
	for i := range students {
		s := &students[i]
		if s.Submissions == nil {
			s.Submissions = named(submissions, false, s.Group)
		}
		if s.Submissions == nil && s.Group != "" {
			s.Submissions = slices.Compact(slices.Sorted(slices.Values(ofGroup[table.Key(s.Group)])))
		}
	}
	return withStrangers(students, strangers), unclaimed(students, submissions)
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

// named lists the submissions with one of some names. If they are a person's, those whose sender is known are left out.
func named(submissions []Submission, personal bool, names ...string) (found []string) {
	for _, submission := range submissions {
		has := func(name string) bool {
			return name != "" && slices.ContainsFunc(append([]string{submission.Name}, submission.Aliases...), func(own string) bool { return table.Key(own) == table.Key(name) })
		}
		if slices.ContainsFunc(names, has) && (!personal || submission.Senders == nil) {
			found = append(found, submission.Name)
		}
	}
	return found
}

// withStrangers leaves out a sender whose submission has been found to be a group's.
func withStrangers(students, strangers []scenarios.Student) []scenarios.Student {
	isGroup := func(stranger scenarios.Student) bool {
		return slices.ContainsFunc(students, func(s scenarios.Student) bool { return table.Key(s.Group) == table.Key(stranger.Submissions[0]) })
	}
	return append(students, slices.DeleteFunc(strangers, isGroup)...)
}

func unclaimed(students []scenarios.Student, submissions []Submission) (names []string) {
	for _, submission := range submissions {
		if !slices.ContainsFunc(students, func(s scenarios.Student) bool { return slices.Contains(s.Submissions, submission.Name) }) {
			names = append(names, submission.Name)
		}
	}
	return names
}
