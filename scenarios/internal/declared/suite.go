package declared

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// longRun passes 64 operations, where batches and bit sets end.
	longRun = 70
	// silence outlasts the usual timeouts of students' programs.
	silence = 12
	// depositions give an election several chances to go wrong.
	depositions = 6
)

// suite is made from the model and the faults alone. Nobody knows which server will lead, so each gets its turn.
func (s *spec) suite() []*textfile.File {
	stories := append(s.calmStories(), s.waitingStories()...)
	for _, large := range slices.Compact([]bool{false, slices.ContainsFunc(s.roles, func(r assignment.Role) bool { return slices.Max(r.Sizes) > r.Sizes[0] })}) {
		stories = append(stories, s.outageStories(large)...)
	}
	stories = slices.Concat(stories, s.restartStories(), s.linkStories(), s.electionStories(), s.silenceStories(), s.sessionStories())
	text := fmt.Sprintf("@%s\nFeature: %s\n  Boneyard has written these scenarios from the assignment's model and faults.\n",
		s.Name.Value, strings.Join(strings.Fields(cmp.Or(s.Title, s.Name.Value)), " "))
	for _, t := range stories {
		text += fmt.Sprintf("\n  %s\n%s", t.tags, t)
	}
	return []*textfile.File{{Name: s.Name.Value + ".feature", Text: text, BuiltIn: true}}
}

func (s *spec) example() string {
	t := s.newStory("A change is seen by another client", "", false)
	t.asks("A", t.Change(t.key(0)), t.fronts[0])
	t.asks("B", t.Look(t.key(0)), t.fronts[len(t.fronts)-1])
	return t.String()
}

func (s *spec) calmStories() []*story {
	each := s.newStory("Every operation works at every server", "@calm", false)
	for i, id := range each.fronts {
		each.asks("A", each.Change(each.key(0)), id)
		for _, op := range s.model.Operations {
			for _, succeeds := range []bool{true, false} {
				if op.Ready != nil {
					each.asks("A", each.Change(each.key(0)), id)
				}
				each.asks("A", each.Do(op, each.key(0), succeeds), each.fronts[(i+1)%len(each.fronts)])
				if !op.ReadOnly && op.Ready == nil {
					each.asks("A", each.Look(each.key(0)), id)
				}
			}
		}
	}
	crowd := s.newStory("Clients that ask at the same time", "@calm", false)
	crowd.asks("A", crowd.Change(crowd.key(0)), "")
	crowd.crowd(longRun / 4)
	return []*story{each, crowd}
}

// waitingStories ask for an operation before the change that it waits for. If it uses that up, the next must wait again.
func (s *spec) waitingStories() (stories []*story) {
	for _, op := range s.model.Operations {
		if op.Ready == nil {
			continue
		}
		t := s.newStory("The operation "+op.Name+" waits until it can be served", "@calm", false)
		change := t.Change(t.key(0))
		request, state := t.Do(op, t.key(0), true), s.model.NewState()
		for range 2 {
			t.asks(t.newClient(), request, "")
			t.begin(scenarios.Slot{})
			t.asks("A", change, "")
			t.begin(scenarios.Slot{})
		}
		state.Serve(change, nil)
		isServed := state.Serve(request, nil)
		if isServed {
			stories = append(stories, t)
		}
	}
	return stories
}

// outage takes some servers out for one slot, while the others go on.
type outage func(t *story, victims []string)

func freeze(t *story, victims []string) {
	t.begin(scenarios.Slot{Frozen: victims})
}

func announceFreeze(t *story, victims []string) {
	const announced = "freezes are announced but not enforced"
	if !slices.Contains(t.given, announced) {
		t.given = append(t.given, announced)
	}
	freeze(t, victims)
}

func kill(t *story, victims []string) {
	t.begin(scenarios.Slot{Crashed: victims})
}

func isolate(t *story, victims []string) {
	state := scenarios.Slot{}
	if t.isSteered() {
		state.Suspected = victims
	}
	t.begin(state)
	t.step("a partition separates %s from %s", and(victims), and(t.others(victims...)))
}

// minority lists as many servers as may fail, beginning with one. With several roles, or a quorum of the script's, it is just that one.
func (t *story) minority(place int) (victims []string) {
	count := 1
	if len(t.roles) == 1 && t.script.Function(quorumHook) == nil {
		count = max(1, (len(t.servers)-1)/2)
	}
	for i := range count {
		victims = append(victims, t.servers[(place+i)%len(t.servers)])
	}
	return victims
}

// goOnWithout asks a victim last, so that it has the chance to answer from an old state.
func (t *story) goOnWithout(victims []string, key string) {
	t.asks(t.newClient(), t.Change(key), "")
	t.asks(t.newClient(), t.Look(key), "")
	t.asks(t.newClient(), t.Look(key), victims[0])
	t.asks(t.newClient(), t.Change(key), victims[0])
	t.asks(t.newClient(), t.Look(key), "")
}

func (s *spec) inTurn(name, tags string, large bool, take outage) *story {
	t := s.newStory(name, tags, large)
	t.asks("A", t.Change(t.key(0)), "")
	for place := 0; place < len(t.servers); place += len(t.minority(0)) {
		victims := t.minority(place)
		take(t, victims)
		t.goOnWithout(victims, t.key(0))
		t.begin(scenarios.Slot{})
		t.asks("A", t.Look(t.key(0)), victims[0])
	}
	return t
}

func (s *spec) outageStories(large bool) (stories []*story) {
	group := s.newStory("", "", large)
	if len(group.servers) < 2 {
		return nil
	}
	of := fmt.Sprintf("Each of %d servers ", len(group.servers))
	if s.tolerates(freezes) {
		stories = append(stories, s.inTurn(of+"freezes in turn", "@freeze @points:2", large, freeze))
	}
	if s.tolerates(debugFreezes) {
		stories = append(stories, s.inTurn(of+"is told to freeze in turn", "@freeze @points:2", large, announceFreeze))
	}
	if s.tolerates(partitions) {
		stories = append(stories, s.inTurn(of+"is cut off in turn", "@partition @points:2", large, isolate))
	}
	if s.tolerates(restarts) {
		return append(stories, s.inTurn(of+"is killed and restarted in turn", "@restart @points:2", large, kill))
	}
	for place := 0; place < len(group.servers) && s.tolerates(crashes); place += len(group.minority(0)) {
		victims := group.minority(place)
		t := s.newStory(fmt.Sprintf("Of %d servers, %s is lost", len(group.servers), strings.Join(victims, " and then ")), "@crash", large)
		t.asks("A", t.Change(t.key(0)), victims[0])
		for i := range victims {
			t.step("server %s crashes after 5 messages", victims[i])
			t.crowd(2)
			kill(t, victims[:i+1])
			t.goOnWithout(victims[i:], t.key(0))
		}
		stories = append(stories, t)
	}
	return stories
}

func (s *spec) restartStories() []*story {
	if !s.tolerates(restarts) {
		return nil
	}
	all := s.newStory("All servers are killed, and nothing that was answered is lost", "@restart @points:2", false)
	for round := range 2 {
		for i := range len(all.keys) {
			all.asks("A", all.Change(all.key(i)), all.fronts[(round+i)%len(all.fronts)])
		}
		kill(all, all.servers)
		all.begin(scenarios.Slot{})
		all.asks("A", all.Look(all.key(round)), "")
	}
	// The next victim is the only other one that has the change, so the one that is back must not win with its old state.
	relay := s.newStory("A server that is back has missed a change, and another is killed", "@restart @points:2", false)
	relay.asks("A", relay.Change(relay.key(0)), "")
	for place := range relay.servers {
		kill(relay, relay.minority(place))
		relay.asks(relay.newClient(), relay.Look(relay.key(0)), "")
		relay.asks(relay.newClient(), relay.Change(relay.key(0)), "")
	}
	busy := s.newStory("Each server is killed in the middle of its work", "@restart @points:2", false)
	busy.asks("A", busy.Change(busy.key(0)), "")
	for i, id := range busy.servers {
		busy.step("server %s crashes after %d messages", id, 3+i)
		busy.crowd(2)
		busy.begin(scenarios.Slot{})
		busy.asks("A", busy.Look(busy.key(0)), id)
	}
	return []*story{all, relay, busy}
}

func (s *spec) linkStories() (stories []*story) {
	slow := s.newStory("Each server is slow in turn", "@slow", false)
	if len(slow.servers) < 2 {
		return nil
	}
	for _, id := range slow.servers {
		slow.step("server %s is slow", id)
		slow.asks("A", slow.Change(slow.key(0)), "")
		slow.asks("B", slow.Look(slow.key(0)), id)
		slow.begin(scenarios.Slot{})
	}
	stories = append(stories, slow)
	if s.tolerates(partitions) {
		t := s.newStory("Connections break, and links fail in one direction", "@partition @points:2", false)
		t.asks("A", t.Change(t.key(0)), "")
		for _, id := range t.servers {
			t.step("messages from %s to %s are held", and(t.others(id)), id)
			t.goOnWithout([]string{id}, t.key(0))
			t.step("the connections of server %s are dropped", id)
			t.begin(scenarios.Slot{})
			t.asks("A", t.Change(t.key(0)), id)
		}
		stories = append(stories, t)
	}
	if s.sendsTwice() {
		t := s.newStory("A request that arrives twice takes effect once", "@retries @points:2", false)
		// The second copy then comes while the first is still being replicated.
		for _, id := range t.servers {
			t.step("server %s is slow", id)
		}
		t.step("the requests of client A are sent twice")
		t.step("the requests of client B are sent again after their answer")
		for i := range 2 * len(t.fronts) {
			t.asks([]string{"A", "B"}[i%2], t.Change(t.key(0)), t.fronts[i%len(t.fronts)])
			t.asks("C", t.Change(t.key(0)), "")
			t.asks("C", t.Look(t.key(0)), "")
		}
		stories = append(stories, t)
	}
	if s.isSteered() {
		t := s.newStory("Each server is made leader in turn", "@leader @points:2", false)
		for place := range t.servers {
			t.crowd(2)
			t.begin(scenarios.Slot{Suspected: t.servers[:(place+1)%len(t.servers)]})
		}
		stories = append(stories, t)
	}
	return stories
}

// electionStories leave each leader with a longer log than its successor's, of requests that it could not finish.
func (s *spec) electionStories() []*story {
	t := s.newStory("One leader after another is cut off with unfinished requests", "@partition @points:2", false)
	if s.of != ofMajority || len(t.servers) < 3 || !s.tolerates(partitions) || s.isSteered() {
		return nil
	}
	t.asks("A", t.Change(t.key(0)), "")
	for range depositions {
		t.begin(scenarios.Slot{})
		t.step("the leader is cut off")
		t.asks("A", t.Look(t.key(0)), "")
		t.asks("A", t.Change(t.key(0)), "")
		t.asks(t.newClient(), t.Look(t.key(0)), oldLeader)
		table := [][]string{{"client", "operation"}}
		for i := 0; i < 6 && s.ask != askAll; i++ {
			table = append(table, []string{t.newClient(), t.at(t.Change(t.key(1)), oldLeader).Text})
		}
		if len(table) > 1 {
			t.step("these happen at once:%s", indented(table))
		}
	}
	return []*story{t}
}

// silenceStories are for a service that could not keep its promise if a minority changed anything.
func (s *spec) silenceStories() []*story {
	t := s.newStory("Without a majority nothing changes, however long that takes", "@partition @points:2", false)
	if !s.needsMajorities() || t.steady != nil || s.answersEarly() || len(t.servers) < 3 || !s.tolerates(partitions) {
		return nil
	}
	// The first request finds a leader, which is then cut off like the others.
	first, state := t.Change(t.key(0)), s.model.NewState()
	state.Serve(first, nil)
	t.asks("A", first, "")
	t.begin(scenarios.Slot{})
	for i, id := range t.servers[1:] {
		t.step("a partition separates %s from %s", id, and(t.servers[:i+1]))
	}
	var waiting []string
	for _, id := range t.fronts {
		request, client := t.Change(t.key(0)), t.newClient()
		t.asks(client, request, id)
		_, changes := state.Try(request)
		if changes {
			waiting = append(waiting, "client "+client+" gets no answer before slot 3")
		}
	}
	t.begin(scenarios.Slot{})
	t.given = append(t.given, fmt.Sprint(silence, " real seconds pass in slot 2"))
	t.then = strings.Join(append(waiting, t.then), "\n    And ")
	return []*story{t}
}

func (s *spec) answersEarly() bool {
	return slices.ContainsFunc(s.model.Operations, func(op *models.Operation) bool { return op.IsStale && !op.ReadOnly })
}

// sessionStories move clients between two servers that cannot hear each other.
func (s *spec) sessionStories() (stories []*story) {
	plots := []struct{ name, moves string }{
		{"A client reads its own write at another server", "Aw0 Ar1"},
		{"A client that has seen a write reads at another server", "Aw0 Br0 Br1"},
		{"A client writes at two servers in turn", "Aw0 Av1 Bs1 Br1"},
		{"A client writes at another server after a read", "Aw0 Br0 Bv1 Cs1 Cr1"},
		{"A client overwrites its own write at another server", "Aw0 Aw0 Aw1 Br1 Br0"},
	}
	for _, plot := range plots {
		t := s.newStory(plot.name, "@sessions @points:2", false)
		if s.isLinearizable() || len(t.fronts) < 2 {
			return nil
		}
		t.step("messages from %s to %s are held", t.fronts[0], and(t.others(t.fronts[0])))
		// A move is a client, a deed and a server. The deeds w and r write and read one key, and v and s another.
		for move := range strings.FieldsSeq(plot.moves) {
			deed, key := t.Look, t.key(strings.IndexByte("wvrs", move[1])%2)
			if move[1] == 'w' || move[1] == 'v' {
				deed = t.Change
			}
			t.asks(move[:1], deed(key), t.fronts[move[2]-'0'])
		}
		t.begin(scenarios.Slot{})
		t.crowd(4)
		stories = append(stories, t)
	}
	return stories
}
