package launcher

import (
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/rolename"
)

var (
	separators = lazy.MustCompile(`[\s,;=|]+`)
	digits     = lazy.MustCompile(`\d+`)
)

// words lists what a child is given, with lists taken apart.
func (c Child) words() []string {
	return separators.Split(strings.Join(slices.Concat(c.Command[1:], c.Env), " "), -1)
}

// kind is what the children of one role have in common: the program, with its script or its first word.
func (c Child) kind(t *Trial) string {
	end := slices.IndexFunc(c.Command[1:], func(word string) bool { return smallNumber.MatchString(word) || t.named(word) != nil })
	if end < 0 {
		end = len(c.Command) - 1
	}
	return strings.Join(c.Command[:end+1], " ")
}

// named finds the member whose id a word is, or whose port it has first.
func (t *Trial) named(word string) *Member {
	for i, m := range t.Members {
		if word == m.ID {
			return &t.Members[i]
		}
	}
	for _, number := range digits.FindAllString(strings.TrimPrefix(word, t.Folder.Root.String()), -1) {
		place := slices.IndexFunc(t.Members, func(m Member) bool { return strconv.Itoa(m.Port) == number })
		if place >= 0 {
			return &t.Members[place]
		}
	}
	return nil
}

// Match says which child is which member, by id. Children of one kind are told apart by a place
// among their arguments at which each names another member, or else by their order.
func (t *Trial) Match() map[string]Child {
	var kinds []string
	groups, matched := map[string][]Child{}, map[string]Child{}
	for _, child := range t.Children() {
		kind := child.kind(t)
		if groups[kind] == nil {
			kinds = append(kinds, kind)
		}
		groups[kind] = append(groups[kind], child)
	}
	for _, kind := range kinds {
		role := rolename.Guess(strings.ReplaceAll(kind, t.Folder.Root.String(), ""), t.roles())
		free := slices.DeleteFunc(slices.Clone(t.Members), func(m Member) bool { return matched[m.ID].Command != nil })
		ofRole := slices.DeleteFunc(slices.Clone(free), func(m Member) bool { return role != "" && m.Role != role })
		ids := t.byArgument(groups[kind], ofRole)
		if ids == nil && len(ofRole) != len(groups[kind]) {
			ids = t.byArgument(groups[kind], free)
		}
		for i := len(ids); i < min(len(ofRole), len(groups[kind])); i++ {
			ids = append(ids, ofRole[i].ID)
		}
		for i, id := range ids {
			matched[id] = groups[kind][i]
		}
	}
	return matched
}

func (t *Trial) roles() (roles []string) {
	for _, m := range t.Members {
		roles = append(roles, m.Role)
	}
	return slices.Compact(roles)
}

// byArgument gives the children's ids, in their order, or nil.
func (t *Trial) byArgument(group []Child, candidates []Member) []string {
	for place := range group[0].words() {
		var ids []string
		for _, child := range group {
			words := child.words()
			m := t.named(words[min(place, len(words)-1)])
			if m != nil && slices.Contains(candidates, *m) && !slices.Contains(ids, m.ID) {
				ids = append(ids, m.ID)
			}
		}
		if len(ids) == len(group) {
			return ids
		}
	}
	return nil
}
