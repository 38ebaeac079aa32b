package steps

import (
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func topologySentences() []sentence {
	var nouns []string
	for _, a := range catalog.All() {
		for _, role := range a.Roles {
			nouns = append(nouns, regexp.QuoteMeta(role.Noun))
		}
	}
	noun := `(?:` + strings.Join(nouns, "|") + `)`
	return []sentence{
		{
			pattern: `(\d+) (` + noun + `)s?(?: and (\d+) (` + noun + `)s?)?`,
			example: "{servers}",
			meaning: "They are numbered in this order.",
			apply: func(d *draft, args []string) error {
				if err := d.addCounted(args[0], args[1]); err != nil || args[2] == "" {
					return err
				}
				return d.addCounted(args[2], args[3])
			},
		},
		{
			pattern: `the (` + noun + `)s? (?:are|is) (.+?)`,
			example: "the {noun}s are 11, 12 and 13",
			meaning: "The same with ids of your choice.",
			apply: func(d *draft, args []string) error {
				role, err := d.role(args[0])
				for _, id := range assignment.SplitList(args[1]) {
					if err == nil {
						err = d.AddServer(id, role.Name, "")
					}
				}
				return err
			},
		},
		{
			pattern:   `server (\S+) starts in slot (\d+)`,
			example:   "server {c} starts in slot 2",
			meaning:   "Until then it does not run, and calls to it are refused.",
			isAllowed: allowing(func(b *assignment.Builder, servers []string) error { return b.StartLate(servers[2], 2) }),
			apply:     func(d *draft, args []string) error { return d.StartLate(args[0], count(args[1])) },
		},
	}
}

func (d *draft) role(noun string) (assignment.Role, error) {
	for _, role := range d.Assignment.Roles {
		if strings.EqualFold(role.Noun, strings.Join(strings.Fields(noun), " ")) {
			return role, nil
		}
	}
	return assignment.Role{}, textfile.Hintf("tag the feature with its assignment, as in @"+d.Assignment.Name,
		"%s has no %s", d.Assignment.Title, noun)
}

// addCounted declares servers under the next free numbers.
func (d *draft) addCounted(howMany, noun string) error {
	role, err := d.role(noun)
	for i := 0; i < count(howMany) && err == nil; i++ {
		next := 0
		for d.Scenario.Server(role.ID(next)) != nil {
			next++
		}
		err = d.AddServer(role.ID(next), role.Name, "")
	}
	return err
}
