package steps

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios/assignment"
)

// ownedSentences are those that assignments bring. One that several have is listed once.
func ownedSentences(assignments []*assignment.Assignment) (list []sentence) {
	for _, a := range assignments {
		for _, own := range a.Sentences() {
			place := slices.IndexFunc(list, func(s sentence) bool { return s.pattern == own.Pattern })
			if place < 0 {
				place, list = len(list), append(list, owned(own))
			}
			list[place].owners = append(list[place].owners, a.Name)
		}
	}
	return list
}

func owned(own assignment.Sentence) sentence {
	s := sentence{pattern: own.Pattern, example: own.Example, meaning: own.Meaning, judges: own.Expects}
	s.apply = func(d *draft, args []string) error {
		all := d.Assignment.Sentences()
		return d.applyOwn(all[slices.IndexFunc(all, func(other assignment.Sentence) bool { return other.Pattern == own.Pattern })], args)
	}
	if own.Table != nil {
		s.takes, s.below = aTable, own.Table
	}
	return s
}

func (d *draft) applyOwn(own assignment.Sentence, args []string) error {
	if own.Table == nil {
		return own.Read(d.Builder, args)
	}
	return d.eachRow(own.Table[0], nil, func(cells map[string]string) error {
		row := slices.Clone(args)
		for _, column := range own.Table[0] {
			row = append(row, cells[column])
		}
		return own.Read(d.Builder, row)
	})
}
