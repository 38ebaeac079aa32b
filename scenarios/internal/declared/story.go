package declared

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// story writes one scenario of the starter suite.
type story struct {
	*spec
	*models.Author
	name, tags string
	// servers lists those that may fail, steady the others, and fronts those that clients ask.
	servers, steady, fronts []string
	given, when             []string
	then                    string
	slots                   []scenarios.Slot
	clients                 int
}

// newStory has each role's first size, or its last.
func (s *spec) newStory(name, tags string, large bool) *story {
	seed := uint64(len(name))
	t := &story{spec: s, Author: s.model.NewAuthor(s.keys, rand.New(rand.NewPCG(seed, 2))), name: name, tags: tags, then: "no rule is broken"}
	counted := map[string]int{}
	for _, role := range s.roles {
		size := role.Sizes[0]
		if large {
			size = slices.Max(role.Sizes)
		}
		t.given = append(t.given, textfile.Count(size, role.Noun))
		var ids []string
		for range size {
			ids = append(ids, role.ID(counted[role.Prefix]))
			counted[role.Prefix]++
		}
		if role.NeverFails {
			t.steady = append(t.steady, ids...)
		} else {
			t.servers = append(t.servers, ids...)
		}
		if role.Name == s.front.Name {
			t.fronts = ids
		}
	}
	t.begin(scenarios.Slot{})
	return t
}

// begin starts the next slot. Servers that are steered suspect those that are down.
func (t *story) begin(state scenarios.Slot) {
	if t.isSteered() {
		state.Suspected = slices.Concat(state.Frozen, state.Crashed, state.Suspected)
	}
	t.slots = append(t.slots, state)
}

func (t *story) step(format string, args ...any) {
	t.when = append(t.when, fmt.Sprintf("in slot %d ", len(t.slots))+fmt.Sprintf(format, args...))
}

// newClient is for an operation that may have to wait, and would keep its client from the next.
func (t *story) newClient() string {
	t.clients++
	return fmt.Sprint("C", t.clients)
}

// asks may take "" for any server.
func (t *story) asks(client string, request scenarios.Request, server string) {
	if server != oldLeader && !slices.Contains(t.fronts, server) {
		server = ""
	}
	t.step("client %s %s", client, models.Phrase(t.at(request, server)))
}

func (t *story) key(n int) string {
	return t.keys[n%len(t.keys)]
}

// crowd has one client at each server ask for several things, all at once.
func (t *story) crowd(times int) {
	table := [][]string{{"client", "operation"}}
	for range times {
		for i, id := range slices.Concat(t.fronts, t.fronts[:1]) {
			table = append(table, []string{fmt.Sprint("K", i+1), t.at(t.Any(), id).Text})
		}
	}
	t.step("these happen at once:%s", indented(table))
}

func indented(table [][]string) string {
	for _, row := range table {
		for i, cell := range row {
			row[i] = strings.NewReplacer(`\`, `\\`, "|", `\|`).Replace(cell)
		}
	}
	return "\n      " + strings.Join(textfile.Table(table), "\n      ")
}

func (t *story) others(ids ...string) []string {
	return slices.DeleteFunc(slices.Concat(t.servers, t.steady), func(id string) bool { return slices.Contains(ids, id) })
}

func and(ids []string) string {
	return textfile.List(ids, "and")
}

func (t *story) schedule() string {
	columns := []string{"frozen", "crashed", "suspected"}
	table := [][]string{{"slot"}}
	for i := range t.slots {
		table = append(table, []string{strconv.Itoa(i + 1)})
	}
	for column, name := range columns {
		cell := func(s scenarios.Slot) string {
			return strings.Join([][]string{s.Frozen, s.Crashed, s.Suspected}[column], ", ")
		}
		if !slices.ContainsFunc(t.slots, func(s scenarios.Slot) bool { return cell(s) != "" }) {
			continue
		}
		table[0] = append(table[0], name)
		for i, slot := range t.slots {
			table[i+1] = append(table[i+1], cell(slot))
		}
	}
	if len(table[0]) == 1 {
		return textfile.Count(len(t.slots), "slot") + " without faults"
	}
	return "the schedule:" + indented(table)
}

func (t *story) String() string {
	steps := func(list []string) string { return strings.Join(list, "\n    And ") }
	given := slices.Insert(slices.Clone(t.given), len(t.roles), t.schedule())
	return fmt.Sprintf("  Scenario: %s\n    Given %s\n    When %s\n    Then %s\n", t.name, steps(given), steps(t.when), t.then)
}
