package identity

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
)

// reading is whom one name in a download may mean. It is certain if it has one student, or else one group.
type reading struct {
	students []int
	groups   []string
	// sender is set if a platform says that it is a person's.
	sender *scenarios.Student
}

// Match gives each student the names of their submissions: their own, or else their group's, or else those of its other members.
func Match(rosterFile string, enrolled []scenarios.Student, submissions []Submission) *Class {
	c := &Class{
		rosterFile: cmp.Or(rosterFile, "the roster"), enrolled: len(enrolled),
		people: map[label][]int{}, groups: map[label][]string{}, members: map[string][]int{}, owners: map[string][]int{}, submissions: map[string][]string{},
	}
	for _, s := range enrolled {
		addOnce(c.people, label{byName, table.Key(s.Repository)}, c.add(s))
	}
	prefix := c.repositoryPrefix(submissions)
	ofGroup := map[string][]string{}
	for _, submission := range submissions {
		key := table.Key(submission.Name)
		c.submissions[key] = append(c.submissions[key], submission.Name)
		c.owners[submission.Name] = nil
		for _, r := range c.read(submission, prefix) {
			group := c.settle(submission, r)
			ofGroup[group] = append(ofGroup[group], submission.Name)
		}
	}
	for group, members := range c.members {
		c.share(members, ofGroup[group])
	}
	for place, s := range c.Students {
		for _, name := range s.Submissions {
			c.owners[name] = append(c.owners[name], place)
		}
	}
	delete(ofGroup, "")
	for _, name := range slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(ofGroup))...))) {
		if c.owners[name] == nil {
			c.problemf("Nobody gets the grade of %q, since each member of that group has a submission of their own.", name)
		}
	}
	return c
}

func (c *Class) problemf(format string, args ...any) {
	c.Problems = append(c.Problems, fmt.Sprintf(format, args...))
}

// settle gives a submission to the student whom a reading means. It returns the group that it means instead, if any.
func (c *Class) settle(submission Submission, r reading) (group string) {
	switch {
	case len(r.groups) == 1 && !slices.ContainsFunc(r.students, func(place int) bool { return c.Students[place].Group == "" }):
		// A group's name may be the number of a student, who then hands in with her own group.
		return r.groups[0]
	case len(r.students) == 1 && r.groups == nil:
		s := &c.Students[r.students[0]]
		s.Submissions = append(s.Submissions, submission.Name)
		if r.sender != nil {
			s.Moodle = cmp.Or(s.Moodle, r.sender.Moodle)
			s.Canvas = cmp.Or(s.Canvas, r.sender.Canvas)
		}
		if r.students[0] >= c.enrolled && c.enrolled > 0 {
			c.problemf("%s has no row for %s, who has handed in %q.", c.rosterFile, s.Title(), submission.Name)
		}
	case r.students != nil || r.groups != nil:
		c.problemf("Nobody gets the grade of %q, which may be that of %s. In the roster, write %q in the group column of its owners.",
			submission.Name, c.describe(r.students, r.groups), submission.settlingName())
	case r.sender != nil:
		stranger := *r.sender
		if c.enrolled > 0 {
			// It may be the number of a group, which an import would take for a participant's.
			stranger.Moodle = ""
		}
		return c.settle(submission, reading{students: []int{c.add(stranger)}})
	case c.enrolled > 0:
		c.problemf("%s has no student for %q. Add one, or write that name in the group column of its members.", c.rosterFile, submission.Name)
	case len(submission.Uploads) > 1:
		c.problemf("The name of %q fits the Canvas users %s and %s. Pass Canvas's gradebook or its list of groups as --roster.",
			submission.Name, submission.Uploads[0].User, submission.Uploads[1].User)
	}
	return ""
}

// share gives the members who have no submission their group's, or else those of the other members.
func (c *Class) share(members []int, submissions []string) {
	if submissions == nil {
		for _, place := range members {
			submissions = append(submissions, c.Students[place].Submissions...)
		}
	}
	submissions = slices.Compact(slices.Sorted(slices.Values(submissions)))
	for _, place := range members {
		if c.Students[place].Submissions == nil {
			c.Students[place].Submissions = submissions
		}
	}
}

// settlingName is what staff write in the group column to say whose it is. Moodle and Canvas spell several names
// alike, so only their number settles anything.
func (s Submission) settlingName() string {
	number := " (" + s.ID + ")"
	if s.Platform == scenarios.Moodle || s.Platform == scenarios.Canvas {
		return strings.TrimSuffix(s.Name, number) + number
	}
	return s.Name
}

// read gives a reading for each sender.
func (c *Class) read(s Submission, repositoryPrefix string) []reading {
	key := table.Key(s.Name)
	settled := table.Key(s.settlingName())
	if c.members[settled] != nil && s.Platform != "" && c.people[label{byName, settled}] == nil {
		return []reading{{groups: []string{settled}}}
	}
	switch s.Platform {
	case scenarios.Moodle:
		return []reading{c.readMoodle(s)}
	case scenarios.Canvas:
		return []reading{c.readCanvas(s)}
	case "":
		return []reading{c.readPlain(key, repositoryPrefix)}
	}
	var readings []reading
	for _, sender := range s.Senders {
		readings = append(readings, c.readAccount(sender))
	}
	return readings
}

func (c *Class) readPlain(key, repositoryPrefix string) reading {
	r := reading{students: union(c.people[label{byAccount, key}], c.people[label{byName, key}]), groups: c.groups[label{byName, key}]}
	owner, isRepository := strings.CutPrefix(key, repositoryPrefix)
	if r.students == nil && r.groups == nil && isRepository && repositoryPrefix != "" {
		return reading{students: c.people[label{byGitHubName, owner}], groups: c.groups[label{byGitHubName, owner}]}
	}
	return r
}

// repositoryPrefix finds the assignment's name, with which GitHub Classroom begins that of every repository. Where
// the names have several parts in common, it is the reading that leaves most users and teams.
func (c *Class) repositoryPrefix(submissions []Submission) (best string) {
	if len(submissions) == 0 || !slices.ContainsFunc(c.Students, func(s scenarios.Student) bool { return s.GitHub != "" }) {
		return ""
	}
	first, most := table.Key(submissions[0].Name), 0
	for end, letter := range first {
		found := 0
		for i := 0; letter == '-' && i < len(submissions); i++ {
			owner, hasPrefix := strings.CutPrefix(table.Key(submissions[i].Name), first[:end+1])
			if !hasPrefix {
				return best
			}
			found += min(1, len(c.people[label{byGitHubName, owner}])+len(c.groups[label{byGitHubName, owner}]))
		}
		if found > most {
			best, most = first[:end+1], found
		}
	}
	return best
}

// readMoodle never goes by the number alone, since groups and participants are numbered apart.
func (c *Class) readMoodle(s Submission) reading {
	name := onMoodle(cmp.Or(s.Provenance.Name, s.Name))
	if s.Provenance.Name == "" && s.Senders != nil {
		name = onMoodle(s.Senders[0].Name)
	}
	r := reading{groups: c.groups[label{byMoodleName, name}]}
	if s.Senders != nil {
		r.sender = &s.Senders[0]
	}
	for _, place := range c.people[label{byMoodleNumber, s.ID}] {
		student := c.Students[place]
		// Before version 4.1 each member has a copy, with the group's name in front. Blind marking has no names.
		spellings := []string{onMoodle(student.Name), onMoodle(student.Group + "-" + student.Name), groupOnMoodle(student.Group + "-" + student.Name)}
		if slices.Contains(spellings, name) || student.Name == "" && r.groups == nil || name == "participant" {
			return reading{students: []int{place}}
		}
	}
	r.students = c.without(c.people[label{byMoodleName, name}], func(s scenarios.Student) bool { return s.Moodle != "" })
	return r
}

// readCanvas takes a group's work for that of the member whom Canvas has picked for it.
func (c *Class) readCanvas(s Submission) (r reading) {
	uploads := s.Uploads
	if uploads == nil && s.Senders != nil {
		uploads = []scenarios.Upload{{Name: s.Senders[0].Name, User: s.ID}}
	}
	if s.Senders != nil {
		r.sender = &s.Senders[0]
	}
	for _, upload := range uploads {
		r.groups = union(r.groups, c.groups[label{byCanvasName, table.Key(upload.Name)}])
		r.students = union(r.students, c.people[label{byCanvasNumber, upload.User}])
	}
	if r.groups != nil {
		r.students = nil
	}
	for i := 0; i < len(uploads) && r.students == nil && r.groups == nil; i++ {
		r.students = c.without(c.people[label{byCanvasName, table.Key(uploads[i].Name)}], func(s scenarios.Student) bool { return s.Canvas != "" })
	}
	return r
}

// readAccount goes by a name only where no id or address can tell.
func (c *Class) readAccount(sender scenarios.Student) reading {
	r := reading{sender: &sender}
	for _, account := range []string{sender.ID, sender.Email, sender.Login} {
		r.students = union(r.students, c.people[label{byAccount, table.Key(account)}])
	}
	if r.students == nil {
		r.students = c.without(c.people[label{byName, table.Key(sender.Name)}], func(s scenarios.Student) bool {
			return s.ID != "" && sender.ID != "" || s.Email != "" && sender.Email != "" || s.Login != "" && sender.Login != ""
		})
	}
	return r
}

func (c *Class) without(places []int, isOut func(scenarios.Student) bool) (kept []int) {
	for _, place := range places {
		if !isOut(c.Students[place]) {
			kept = append(kept, place)
		}
	}
	return kept
}

func union[T cmp.Ordered](a, b []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}
