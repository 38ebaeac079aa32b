package models

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

// obeysSessions spells out every pair of writes that the guarantees order, and looks for a cycle. All values differ.
func obeysSessions(ops []*scenarios.Operation, guarantees []string) bool {
	var writes []int
	for i, op := range ops {
		if op.Op == "put" {
			writes = append(writes, i)
		}
	}
	source := func(i int) int {
		return slices.IndexFunc(ops, func(w *scenarios.Operation) bool {
			return w.Op == "put" && w.Args[Value] == cmp.Or(ops[i].Args[Value], ops[i].First().Result[Value])
		})
	}
	past := func(i int, ofWrites, ofReads string) (known []int) {
		for j := range i {
			if ops[j].Client == ops[i].Client && source(j) >= 0 && slices.Contains(guarantees, map[string]string{"put": ofWrites, "get": ofReads}[ops[j].Op]) {
				known = append(known, source(j))
			}
		}
		return known
	}
	var pairs [][2]int
	for i, op := range ops {
		visible := past(i, MonotonicWrites, WritesFollowReads)
		if op.Op == "get" {
			visible = past(i, ReadYourWrites, MonotonicReads)
			for j := 0; j < len(visible); j++ {
				visible = append(visible, past(visible[j], MonotonicWrites, WritesFollowReads)...)
			}
		}
		for _, w := range visible {
			if ops[w].Args[key] == op.Args[key] && w != source(i) {
				pairs = append(pairs, [2]int{w, source(i)})
			}
		}
	}
	for len(writes) > 0 {
		first := slices.IndexFunc(writes, func(w int) bool { return !slices.ContainsFunc(pairs, func(p [2]int) bool { return p[1] == w }) })
		if first < 0 {
			return false
		}
		pairs = slices.DeleteFunc(pairs, func(p [2]int) bool { return p[0] == writes[first] && p[1] >= 0 })
		writes = slices.Delete(writes, first, first+1)
	}
	return len(pairs) == 0
}

func TestSessionsAgreeWithTheirDefinition(t *testing.T) {
	m, verdicts := compiled(t, keyValue), map[bool]int{}
	for seed := range uint64(6000) {
		random := rand.New(rand.NewPCG(seed, 0))
		guarantees := slices.DeleteFunc(slices.Clone(SessionGuarantees), func(string) bool { return random.IntN(3) == 0 })
		var story []string
		written := map[string][]string{"x": {Absent}, "y": {Absent}}
		for i := range 4 + random.IntN(14) {
			client, name := "ABC"[random.IntN(3):][:1], []string{"x", "x", "y"}[random.IntN(3)]
			values := written[name]
			if random.IntN(2) == 0 {
				written[name] = append(values, fmt.Sprint(i+1))
				story = append(story, fmt.Sprintf("%s put %s=%d", client, name, i+1))
			} else {
				story = append(story, fmt.Sprintf("%s get %s -> value=%s", client, name, values[max(0, len(values)-1-random.IntN(3))]))
			}
		}
		h := historyOf(t, m, strings.Join(story, "; "))
		want := obeysSessions(h.Operations, guarantees)
		verdicts[want]++
		if finding := m.KeepsSessions(guarantees)(nil, h); (finding == nil) != want {
			t.Fatalf("%q under %v gave %+v", story, guarantees, finding)
		}
	}
	if verdicts[true] < 1000 || verdicts[false] < 1000 {
		t.Errorf("the histories were one-sided: %v", verdicts)
	}
}
