package steps

import (
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios/catalog"
)

// kindSentences are those that the assignments' own kinds of expectation bring with them.
func kindSentences() (list []sentence) {
	for _, a := range catalog.All() {
		for _, name := range slices.Sorted(maps.Keys(a.Kinds)) {
			template := a.Kinds[name].Sentence
			if template == "" || slices.ContainsFunc(list, func(s sentence) bool { return s.kind == name }) {
				continue
			}
			list = append(list, sentence{
				pattern: template.Pattern(), example: a.Kinds[name].Example, kind: name, judges: true,
				apply: func(d *draft, args []string) error {
					e, err := template.Read(args)
					if e.Kind = name; err != nil {
						return err
					}
					return d.Expect(e)
				},
			})
		}
	}
	return list
}

// owners lists the assignments in which a sentence has a meaning, or none if it has one in all.
func (s *sentence) owners() (names []string) {
	for _, a := range catalog.All() {
		if _, has := a.Kinds[s.kind]; has {
			names = append(names, a.Name)
		}
	}
	return names
}
