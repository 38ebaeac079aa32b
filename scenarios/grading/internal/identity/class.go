package identity

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Submission is what matching needs to know of one.
type Submission struct {
	Name string
	scenarios.Provenance
}

// Class says whose each submission is.
type Class struct {
	// Students has the roster's, and after them the senders who are not on it.
	Students []scenarios.Student
	// Problems names each submission that no student of the roster has, and why.
	Problems []string

	rosterFile string
	enrolled   int
	// people holds places in Students, and groups the keys of groups.
	people  map[label][]int
	groups  map[label][]string
	members map[string][]int
	owners  map[string][]int
	// submissions holds their names by the keys of those.
	submissions map[string][]string
}

// label is a name or a number of some kind, in the form in which it is compared.
type label struct {
	kind kind
	text string
}

type kind int

const (
	byName kind = iota
	// byAccount is for addresses, ids and logins, which people use for each other.
	byAccount
	byMoodleNumber
	byCanvasNumber
	byMoodleName
	byCanvasName
	byGitHubName
)

func labelsOf(s scenarios.Student) []label {
	labels := []label{
		{byName, table.Key(s.Name)}, {byName, table.Key(s.SortName)}, {byMoodleNumber, s.Moodle}, {byCanvasNumber, s.Canvas},
		{byMoodleName, onMoodle(s.Name)}, {byCanvasName, onCanvas(cmp.Or(s.SortName, s.Name))}, {byGitHubName, onGitHub(s.GitHub)},
	}
	for _, account := range []string{s.Email, s.ID, s.Login, s.GitHub} {
		labels = append(labels, label{byAccount, table.Key(account)})
	}
	return labels
}

func addOnce[T comparable](index map[label][]T, l label, value T) {
	if l.text != "" && !slices.Contains(index[l], value) {
		index[l] = append(index[l], value)
	}
}

func (c *Class) add(s scenarios.Student) int {
	place := len(c.Students)
	s.Submissions = nil
	c.Students = append(c.Students, s)
	for _, l := range labelsOf(s) {
		addOnce(c.people, l, place)
	}
	group := table.Key(s.Group)
	if group == "" {
		return place
	}
	c.members[group] = append(c.members[group], place)
	for _, l := range []label{
		{byName, group}, {byName, table.Key(s.Repository)}, {byMoodleName, onMoodle(s.Group)}, {byMoodleName, groupOnMoodle(s.Group)},
		{byCanvasName, onCanvas(s.Group)}, {byGitHubName, onGitHub(s.Group)},
	} {
		addOnce(c.groups, l, group)
	}
	return place
}

// Owners lists the places of the students who get a submission's grade.
func (c *Class) Owners(submission string) []int {
	return c.owners[submission]
}

// Target is whom one of staff's decisions is for. It has a Student's place, or else -1 and a Submission.
type Target struct {
	Student    int
	Submission string
}

// Scope says what a name may stand for.
type Scope int

// With Anyone, a student goes before a group or a submission of the same name.
const (
	Anyone Scope = iota
	OnlyStudent
	OnlyGroup
)

// Find gives the student, or the submissions of the group, that staff mean by a name.
func (c *Class) Find(name string, scope Scope) ([]Target, error) {
	key := table.Key(name)
	students := c.studentsCalled(key)
	submissions := c.submissionsOf(name)
	isOwn := len(students) == 1 && (submissions == nil || slices.Equal(c.Students[students[0]].Submissions, submissions))
	switch {
	case scope != OnlyGroup && len(students) == 1 && (isOwn || scope == OnlyStudent):
		return []Target{{Student: students[0]}}, nil
	case scope != OnlyGroup && students != nil && (submissions == nil || scope == OnlyStudent || len(students) == 1):
		return nil, textfile.Hintf("give the student's address or id, or say that you mean a group", "%q may be %s", name, c.describe(students, submissions))
	case scope != OnlyStudent && submissions != nil:
		var targets []Target
		for _, submission := range submissions {
			targets = append(targets, Target{Student: -1, Submission: submission})
		}
		return targets, nil
	case scope != OnlyStudent && c.members[key] != nil:
		return nil, textfile.Hintf("name each of its members", "the group %q has handed nothing in", name)
	}
	return nil, textfile.Hintf("the nearest is "+textfile.Nearest(name, c.names()), "no student, group or submission is called %q", name)
}

// studentsCalled goes by the surest label that anyone has.
func (c *Class) studentsCalled(key string) []int {
	labels := []label{{byAccount, key}, {byName, key}, {byCanvasNumber, key}}
	number, isParticipant := strings.CutPrefix(key, "participant ")
	if isParticipant {
		labels = append(labels, label{byMoodleNumber, number})
	}
	for _, l := range labels {
		if c.people[l] != nil {
			return c.people[l]
		}
	}
	return nil
}

// submissionsOf forgives the case of a name, unless two differ only in that.
func (c *Class) submissionsOf(name string) (submissions []string) {
	named := c.submissions[table.Key(name)]
	if slices.Contains(named, name) {
		return []string{name}
	}
	if len(named) == 1 {
		return named
	}
	for _, member := range c.members[table.Key(name)] {
		submissions = append(submissions, c.Students[member].Submissions...)
	}
	return slices.Compact(slices.Sorted(slices.Values(submissions)))
}

func (c *Class) names() (names []string) {
	for _, s := range c.Students {
		names = append(names, s.Title(), cmp.Or(s.Group, s.Title()))
	}
	return slices.Concat(names, c.Submissions())
}

// describe lists candidates with their lines in the roster.
func (c *Class) describe(students []int, groups []string) string {
	var candidates []string
	for _, place := range students {
		s := c.Students[place]
		where := s.Handle()
		if s.Line > 0 {
			where = fmt.Sprintf("%s:%d", c.rosterFile, s.Line)
		}
		candidates = append(candidates, fmt.Sprintf("%s (%s)", s.Title(), where))
	}
	for _, group := range groups {
		members := c.members[table.Key(group)]
		if members != nil {
			first := c.Students[members[0]]
			group = fmt.Sprintf("%s (%s:%d)", first.Group, c.rosterFile, first.Line)
		}
		candidates = append(candidates, "the group "+group)
	}
	return textfile.List(candidates, "or")
}

// Submissions lists the names of all.
func (c *Class) Submissions() []string {
	return slices.Sorted(maps.Keys(c.owners))
}
