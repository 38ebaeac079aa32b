package boneybank

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
)

// story writes a history by hand, for Boney servers 1-3 and bank servers 4-6.
type story struct {
	scenario *scenarios.Scenario
	history  scenarios.History
	now      time.Duration
	slot     int
}

func newStory(slots ...scenarios.Slot) *story {
	s := &scenarios.Scenario{Schedule: slots, SlotLength: time.Second}
	for i, id := range []string{"1", "2", "3", "4", "5", "6"} {
		s.Servers = append(s.Servers, scenarios.Server{ID: id, Role: roles[i/3].Name})
	}
	return &story{scenario: s, slot: 1}
}

func frozen(ids ...string) scenarios.Slot { return scenarios.Slot{Frozen: ids} }

func (s *story) ask(origin scenarios.Origin, client, text string) *scenarios.Operation {
	request, err := parseRequest(text)
	if err != nil {
		panic(err)
	}
	s.now++
	op := &scenarios.Operation{Origin: origin, Client: client, Number: 1, Request: request, Call: s.now, Slot: s.slot}
	s.history.Operations = append(s.history.Operations, op)
	return op
}

func (s *story) answer(op *scenarios.Operation, from, value, balance string) {
	answer := bankAnswer(op.Request, &boneybankpb.BankReply{Value: value, Balance: balance, Primary: from == "4"})
	if op.Op == compareAndSwap {
		answer = scenarios.Answer{Result: scenarios.Fields{ledger.ValueField: value}}
	}
	s.now++
	answer.From, answer.At, answer.Slot = from, s.now, s.slot
	op.Answers = append(op.Answers, answer)
}

func (s *story) elect(text, winner string) *scenarios.Operation {
	op := s.ask(scenarios.FromServer, "5", text)
	s.answer(op, "1", winner, "")
	return op
}

func (s *story) do(text, value, balance string) *scenarios.Operation {
	op := s.ask(scenarios.FromClient, "7", text)
	s.answer(op, "4", value, balance)
	return op
}

func (s *story) breaches() (rules []string, messages string) {
	for _, rule := range Assignment.Rules {
		if finding := rule(s.scenario, &s.history); finding != nil {
			rules, messages = append(rules, finding.Rule), messages+finding.Message+"\n"
		}
	}
	return rules, messages
}

func TestEachRuleFailsOnTheHistoryThatBreaksItAndOnNoOther(t *testing.T) {
	for name, c := range map[string]struct {
		second  scenarios.Slot
		tell    func(*story)
		rules   string
		message string
	}{
		"a right history": {tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.answer(s.do("withdraw 30", "30.00", "7E+1"), "5", "30", "70.0")
			s.do("withdraw 80", "0", "70")
			s.answer(s.ask(scenarios.FromAudit, "audit", "read"), "4", "", "70")
		}},
		"an unanswered deposit that took effect": {tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.ask(scenarios.FromClient, "8", "deposit 5")
			s.do("read", "", "100")
			s.do("read", "", "105")
		}},
		"an answer from the lease of an earlier slot, which the call spans": {second: frozen("1", "2"), tell: func(s *story) {
			s.slot = 1
			op := s.ask(scenarios.FromClient, "7", "read")
			s.slot = 2
			s.answer(op, "4", "", "100")
		}},
		"a stale read": {rules: "linearizable", message: "gave balance 0 in slot 2, after client 7's \"deposit 100\" (#1) had returned 100", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.do("read", "", "0")
		}},
		"balance 0 on a refusal": {rules: "linearizable", message: "had returned 100", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.do("withdraw 200", "0", "0")
		}},
		"two withdrawals of the same money": {rules: "linearizable", message: "the balance before it was 100, but other operations", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			other := s.ask(scenarios.FromClient, "8", "withdraw 60")
			s.do("withdraw 60", "60", "40")
			s.answer(other, "4", "60", "40")
		}},
		"replicas that differ": {rules: "equal-answers", message: "but balance 90 from server 5", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.answer(s.do("read", "", "100"), "5", "", "90")
		}},
		"a deposit executed twice": {rules: "linearizable exactly-once", message: "gave 200, but the answered operations add up to 100", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.answer(s.ask(scenarios.FromAudit, "audit", "read"), "4", "", "200")
		}},
		"a deposit lost": {rules: "linearizable exactly-once", message: "gave 0, but", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.answer(s.ask(scenarios.FromAudit, "audit", "read"), "4", "", "0")
		}},
		"two primaries": {rules: "one-value", message: "Slot 2 has two values", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.elect("compareAndSwap(2, 5)", "5")
		}},
		"a primary that nobody proposed": {rules: "proposed", tell: func(s *story) { s.elect("compareAndSwap(2, 4)", "6") }},
		"a primary that was proposed only later": {rules: "proposed", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "6")
			s.elect("compareAndSwap(2, 6)", "6")
		}},
		"a proposal that is no bank server": {rules: "election", tell: func(s *story) { s.elect("compareAndSwap(2, 9)", "9") }},
		"a lease taken in advance":          {rules: "election", tell: func(s *story) { s.elect("compareAndSwap(3, 4)", "4") }},
		"a decision by a minority": {second: frozen("2", "3"), rules: "majority", message: "no majority of the Boney servers", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
		}},
		"an answer on an expired lease": {rules: "lease", message: "Boney had not named", tell: func(s *story) { s.do("read", "", "100") }},
		"an answer while the primary is frozen": {second: frozen("6"), rules: "lease", message: "the primary, 6, was frozen", tell: func(s *story) {
			s.elect("compareAndSwap(2, 6)", "6")
			s.do("read", "", "100")
		}},
		"a commit by a minority": {second: frozen("5", "6"), rules: "majority", message: "no majority of the bank", tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.do("deposit 1", "", "101")
		}},
		"a decimal comma": {rules: "contract", message: `balance "100,5"`, tell: func(s *story) {
			s.elect("compareAndSwap(2, 4)", "4")
			s.do("deposit 0.5", "", "100,5")
		}},
		"talk while frozen": {second: frozen("6"), rules: "frozen", tell: func(s *story) {
			s.history.Messages = []scenarios.Message{{From: "6", To: "4", Slot: 2, WhileFrozen: true}}
		}},
		"an election while frozen": {second: frozen("5"), rules: "frozen", tell: func(s *story) {
			s.scenario.Unenforced = true
			s.elect("compareAndSwap(2, 4)", "4")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStory(scenarios.Slot{}, c.second)
			s.elect("compareAndSwap(1, 4)", "4")
			s.do("deposit 100", "", "100")
			s.slot = 2
			c.tell(s)
			rules, messages := s.breaches()
			if !slices.Equal(rules, strings.Fields(c.rules)) || !strings.Contains(messages, c.message) {
				t.Errorf("broke %q, want %q with %q:\n%s", rules, c.rules, c.message, messages)
			}
			for _, rule := range rules {
				if hints[rule] == "" {
					t.Errorf("the rule %s has no hint", rule)
				}
			}
		})
	}
}

func TestOwnExpectationsFailWhenTheyShould(t *testing.T) {
	s := newStory(scenarios.Slot{}, scenarios.Slot{})
	s.elect("compareAndSwap(1, 5)", "5")
	s.do("deposit 100", "", "100")
	s.answer(s.ask(scenarios.FromAudit, "audit", "read"), "4", "", "100")
	for want, e := range map[string]scenarios.Expectation{
		"":                                 {Kind: Primary, Slots: only(1), OneOf: []string{"4", "5"}},
		"was 5, not 4 or 6":                {Kind: Primary, Slots: only(1), OneOf: []string{"4", "6"}},
		"ever elected for slot 2":          {Kind: Primary, Slots: only(2), OneOf: []string{"4"}},
		"balance 100, but 90 was expected": {Kind: FinalBalance, OneOf: []string{"90"}},
		"could not be read":                {Kind: FinalBalance, Account: "bob", OneOf: []string{"100"}},
		"did not suspect was 4":            {Kind: LowestLeads},
		"as a primary in slot 1":           {Kind: HonestRoles},
	} {
		finding := kinds[e.Kind].Verify(s.scenario, &s.history, e)
		if (finding == nil) != (want == "") || finding != nil && !strings.Contains(finding.Message, want) {
			t.Errorf("%+v gave %+v, want %q", e, finding, want)
		}
	}
}

func TestUnderFaultsAnAnswerIsDueLikelyOrNeither(t *testing.T) {
	for held, want := range map[string]string{"": "due", "4>6": "due", "8>6": "due", "8>5 8>6": "likely", "4>5 6>4": "", "1>4": "", "2>1 3>1": ""} {
		s := newStory(scenarios.Slot{})
		s.scenario.Clients, s.scenario.Faults = []scenarios.Client{{ID: "7"}, {ID: "8"}}, []scenarios.Fault{{Slots: only(1)}}
		d := newDues(s.scenario)
		election := s.elect("compareAndSwap(1, 4)", "4")
		d.Observe(election, *election.First())
		got := ""
		open := func(from, to string) bool { return !strings.Contains(held, from+">"+to) }
		if debt := d.Due(1, []*scenarios.Operation{s.ask(scenarios.FromClient, "7", "read")}, open); debt != nil {
			got = map[bool]string{false: "due", true: "likely"}[debt.Kind == runner.Likely]
		}
		if got != want {
			t.Errorf("with %q held: got %q, want %q", held, got, want)
		}
	}
}

func TestAnAnswerIsDueOnlyWhereEveryCorrectBankMustGiveIt(t *testing.T) {
	for name, c := range map[string]struct {
		state   scenarios.Slot
		primary string
		due     bool
	}{
		"no faults":                          {scenarios.Slot{}, "4", true},
		"frozen minorities":                  {frozen("3", "6"), "4", true},
		"everyone suspected":                 {scenarios.Slot{Suspected: []string{"1", "2", "3", "4", "5", "6"}}, "6", true},
		"a Boney leader that was replaced":   {scenarios.Slot{Frozen: []string{"1"}, Suspected: []string{"1"}}, "4", true},
		"a frozen, unsuspected Boney leader": {frozen("1"), "4", false},
		"no Boney majority":                  {frozen("2", "3"), "4", false},
		"no bank majority":                   {frozen("5", "6"), "4", false},
		"a frozen primary":                   {frozen("4"), "4", false},
	} {
		s := newStory(c.state)
		d := newDues(s.scenario)
		election := s.elect("compareAndSwap(1, "+c.primary+")", c.primary)
		d.Observe(election, *election.First())
		if debt := d.Due(1, []*scenarios.Operation{s.ask(scenarios.FromClient, "7", "read")}, nil); (debt != nil) != c.due {
			t.Errorf("%s: got %+v", name, debt)
		}
	}
}
