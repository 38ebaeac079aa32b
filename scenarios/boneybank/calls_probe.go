package boneybank

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

var usualServers = []scenarios.Server{{ID: "1", Role: boney}, {ID: "2", Role: boney}, {ID: "3", Role: boney}, {ID: "4", Role: bank}, {ID: "5", Role: bank}, {ID: "6", Role: bank}}

// runProbe asks for one operation in each slot, so that none can overlap another whenever the servers reply.
// It returns the replies to each.
func runProbe(ctx context.Context, a console.Attempt, variant console.Variant, m manners, texts ...string) ([][]calls.Reply, console.Probed[manners]) {
	s := &scenarios.Scenario{Servers: variant.Servers, SlotLength: time.Second, Schedule: make(scenarios.Schedule, len(texts)), Clients: []scenarios.Client{{ID: "0"}}}
	for place, text := range texts {
		request, _ := parseRequest(text)
		s.Clients[0].Steps = append(s.Clients[0].Steps, scenarios.Step{Request: request, Slot: place + 1})
	}
	var replies [][]calls.Reply
	outcome := runClients(ctx, a, variant.Pace, func() *bankClient {
		replies = make([][]calls.Reply, len(texts))
		t := newBankClient(m, s, configFor(s, variant.Pace))
		t.heard = func(op *scenarios.Operation, reply calls.Reply) *scenarios.Answer {
			replies[op.Number-1] = append(replies[op.Number-1], reply)
			return &scenarios.Answer{Result: scenarios.Fields{"reply": reply.String()}, Role: roleIn(reply)}
		}
		return t
	})
	return replies, console.Probed[manners]{Manners: m, Outcome: outcome}
}

// probeBank finds the fields that really hold the balances, and which servers' replies count.
func probeBank(ctx context.Context, a console.Attempt, own []scenarios.Server) console.Probed[manners] {
	return console.Probe(a, bank, usualServers, own, func(variant console.Variant) console.Probed[manners] {
		bound, _ := a.Bind(operations)
		m := manners{bound: bound, firstNumber: variant.FirstNumber, hearsSwaps: bound[compareAndSwap] != nil}
		replies, probed := runProbe(ctx, a, variant, m, "deposit 80", "deposit 5", "withdraw 30", "read")
		if probed.Halt != nil {
			return probed
		}
		if ignoresStart(ctx, a, variant, probed) {
			probed.Doubt = console.IgnoresStart()
			return probed
		}
		reader := &bankClient{manners: m}
		isCredible := slices.ContainsFunc(slices.Concat(replies...), func(reply calls.Reply) bool { return number(reader.money(reply, ledger.BalanceField)) > 0 })
		if !bound[ledger.Read].Find(ledger.BalanceField, "55", replies[3]) && (!isCredible || !bound[ledger.Read].Has(ledger.BalanceField)) {
			probed.Doubt = console.Unexplained("the balance of 55, after deposits of 80 and 5 and a withdrawal of 30", replies[3])
			return probed
		}
		// The statement does not say what a deposit or a withdrawal returns.
		calibrate(bound[ledger.Deposit], ledger.BalanceField, "85", replies[1])
		calibrate(bound[ledger.Withdraw], ledger.BalanceField, "55", replies[2])
		calibrate(bound[ledger.Withdraw], ledger.ValueField, "30", replies[2])
		probed.Manners.learnReplies(replies, len((&scenarios.Scenario{Servers: variant.Servers}).Group(bank)))
		probed.Manners.learnSwaps(variant.Servers, probed.History)
		if probed.Manners.backupsReplyEarly(variant.Servers, probed.History) {
			probed.Manners.backupsDecline = true
		}
		return probed
	})
}

// electionDelay is how long after the start of its slot the promptest election was asked for. Slot 1 is left out, since it is slow anyway.
func electionDelay(h *scenarios.History, slotLength time.Duration) (delay time.Duration, isKnown bool) {
	for slot, op := range swaps(h) {
		own := op.Call - h.SlotStarts[0] - console.Margin(slotLength) - time.Duration(slot-1)*slotLength
		if slot > 1 && (!isKnown || own < delay) {
			delay = own
			isKnown = true
		}
	}
	return delay, isKnown
}

// ignoresStart tells servers that keep to T in their own way from those that count from their own start. Only the elections
// of the latter move within the slots if T comes later.
func ignoresStart(ctx context.Context, a console.Attempt, variant console.Variant, probed console.Probed[manners]) bool {
	const prompt, postponement = 150 * time.Millisecond, 6 * time.Second
	delay, isKnown := electionDelay(probed.History, variant.Slot)
	if !isKnown || delay.Abs() < prompt {
		return false
	}
	variant.Habits = probed.Habits
	variant.Startup = max(variant.Startup, variant.Habits.Startup) + postponement
	_, later := runProbe(ctx, a, variant, probed.Manners, "read", "read")
	if later.History.SlotStarts == nil {
		return false
	}
	laterDelay, isKnown := electionDelay(later.History, variant.Slot)
	return isKnown && delay-laterDelay > postponement/2
}

func calibrate(bound *calls.Bound, part, number string, replies []calls.Reply) {
	if !bound.Find(part, number, replies) {
		bound.Forget(part)
	}
}

func (m *manners) learnReplies(replies [][]calls.Reply, banks int) {
	for _, some := range replies {
		// A field that the servers never fill in tells nothing.
		if !slices.ContainsFunc(some, func(reply calls.Reply) bool { return roleIn(reply) == primaryRole }) {
			some[0].Forget(primaryPart)
		}
		if !slices.ContainsFunc(some, func(reply calls.Reply) bool { return !reply.Refuses() }) {
			some[0].Forget(calls.Status)
		}
	}
	reader := &bankClient{manners: *m}
	m.allAnswer = len(replies[1]) >= banks
	m.backupsDecline = slices.ContainsFunc(replies[3], func(reply calls.Reply) bool {
		return reply.Refuses() || number(reader.money(reply, ledger.BalanceField)) == 0
	})
}

// backupsReplyEarly holds if a backup says so at once, and leaves the real answer to the primary.
func (m *manners) backupsReplyEarly(servers []scenarios.Server, h *scenarios.History) bool {
	s := &scenarios.Scenario{Servers: servers}
	for op := range answeredByBank(h) {
		for _, answer := range op.Answers {
			isEarly := chain.Majority(s, bank, op.Call).Check(s, answer.Past, "") != nil
			if op.Op != ledger.Read && answer.Role == backupRole && m.bound[op.Op].Has(primaryPart) && isEarly {
				return true
			}
		}
	}
	return false
}

// learnSwaps trusts what was overheard only if it reads as one election for each slot, won by a bank server.
func (m *manners) learnSwaps(servers []scenarios.Server, h *scenarios.History) {
	banks, offsets, asked := (&scenarios.Scenario{Servers: servers}).Group(bank), map[int]bool{}, false
	for slot, op := range swaps(h) {
		asked = true
		m.hearsSwaps = m.hearsSwaps && slices.Contains(banks, op.Args[proposalField])
		if op.First() != nil && op.Slot > 1 && slices.Contains(banks, op.First().Result[ledger.ValueField]) {
			offsets[slot-op.Slot] = true
		}
	}
	m.swapsElsewhere = asked && len(offsets) == 0
	m.hearsSwaps = m.hearsSwaps && len(offsets) == 1 && (offsets[0] || offsets[-1])
	if m.hearsSwaps && offsets[-1] {
		m.slotOffset = -1
	}
}

// probeBoney tries compareAndSwap with no bank server running, unless their own calls have shown how it works.
func probeBoney(ctx context.Context, a console.Attempt, own []scenarios.Server) console.Probed[manners] {
	onlyBoney := func(servers []scenarios.Server) []scenarios.Server {
		return slices.DeleteFunc(slices.Clone(servers), func(server scenarios.Server) bool { return server.Role != boney })
	}
	return console.Probe(a, boney, onlyBoney(usualServers), onlyBoney(own), func(variant console.Variant) console.Probed[manners] {
		bound, _ := a.Bind(operations)
		value := len(variant.Servers) + 2
		m := manners{bound: bound, firstNumber: 1, slotOffset: variant.FirstNumber - 1}
		replies, probed := runProbe(ctx, a, variant, m, swapRequest(1, value).Text)
		if probed.Halt == nil && !bound[compareAndSwap].Find(ledger.ValueField, strconv.Itoa(value), replies[0]) {
			probed.Doubt = console.Unexplained(fmt.Sprintf("the value %d, which was the only proposal for slot 1", value), replies[0])
		}
		return probed
	})
}
