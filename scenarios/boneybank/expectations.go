package boneybank

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Boney Bank's own kinds of expectation.
const (
	// Primary expects the primary of each of Slots to be OneOf.
	Primary scenarios.Kind = "primary"
	// FinalBalance expects the balance of Account after the healing phase to be OneOf.
	FinalBalance = ledger.FinalBalance
	// LowestLeads expects every bank server to propose the lowest one that it does not suspect.
	LowestLeads scenarios.Kind = "lowest_leads"
	// HonestRoles expects every reply to say truly whether it comes from the primary.
	HonestRoles scenarios.Kind = "honest_roles"
)

var kinds = map[scenarios.Kind]assignment.Kind{
	Primary:      {Uses: []string{"slots", "one_of"}, Say: sayPrimaries, Vet: vetPrimary, Verify: verifyPrimary, Undue: unduePrimary},
	FinalBalance: {Uses: []string{"account", "one_of"}, Say: ledger.SayFinalBalances, Vet: vetFinalBalance, Verify: ledger.VerifyFinalBalance},
	LowestLeads: {Sentence: lowestLeadsSentence, Example: lowestLeadsSentence,
		Meaning: "In each slot in which Boney must answer.",
		Vet:     needsRunningBanks, Verify: verifyLowestLeads},
	HonestRoles: {Sentence: honestRolesSentence, Example: honestRolesSentence,
		Meaning: "A server whose role has changed during a call may say either.",
		Vet:     needsRunningBanks, Verify: verifyHonestRoles},
}

func needsRunningBanks(b *assignment.Builder, _ *scenarios.Expectation) error {
	if len(b.Scenario.Group(bank)) == 0 || b.Scenario.Checkpoint {
		return textfile.Hintf("declare bank servers, or remove this", "this needs bank servers that run")
	}
	return nil
}

func vetFinalBalance(b *assignment.Builder, e *scenarios.Expectation) error {
	return cmp.Or(ledger.VetFinalBalance(e), needsRunningBanks(b, e))
}

func vetPrimary(b *assignment.Builder, e *scenarios.Expectation) (err error) {
	if e.Slots == (scenarios.Span{}) || len(e.OneOf) == 0 {
		return textfile.Hintf("name a slot and a bank server", "the expected primary is incomplete")
	}
	if e.OneOf, err = b.ServerIDs(e.OneOf); err != nil {
		return err
	}
	for _, id := range e.OneOf {
		if b.Scenario.Server(id).Role != bank {
			return textfile.Hintf("only bank servers are elected primary", "server %s is not a bank server", id)
		}
	}
	return nil
}

func verifyPrimary(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	elected := primaries(h)
	for slot := e.Slots.First; slot <= e.Slots.Last; slot++ {
		switch primary := elected[slot]; {
		case primary == "":
			finding := check.Breach(check.Expected, "no primary was ever elected for slot %d.", slot)
			finding.Hint = "Bank servers must elect a primary for every slot, even if the slot has ended before they can run its election."
			return finding
		case !slices.Contains(e.OneOf, primary):
			finding := check.Breach(check.Expected, "the primary of slot %d was %s, not %s.", slot, primary, textfile.List(e.OneOf, "or"))
			finding.Hint = hints["election"]
			return blameDecision(finding, h, slot)
		}
	}
	return nil
}

// verifyLowestLeads looks at the slots in which a server must have proposed then and there.
func verifyLowestLeads(s *scenarios.Scenario, h *scenarios.History, _ scenarios.Expectation) (finding *scenarios.Finding) {
	defer func() {
		if finding != nil {
			finding.Hint = hints["election"] + " A server never suspects itself."
		}
	}()
	proposed := map[election]bool{}
	for slot, op := range swaps(h) {
		if op.Origin != scenarios.FromServer || slot != op.Slot {
			continue
		}
		proposed[election{op.Client, slot}] = true
		if leader := s.Leader(slot, op.Client); op.Args[proposalField] != leader {
			finding = check.Breach(check.Expected, "server %s proposed %s for slot %d, but the lowest server that it did not suspect was %s.",
				op.Client, op.Args[proposalField], slot, leader)
			finding.Blame(op)
			return finding
		}
	}
	for slot := 1; slot < s.HealingSlot(); slot++ {
		for _, id := range awake(s, slot, bank) {
			if electionIsDue(s, slot) && !s.Disturbed(slot) && !proposed[election{id, slot}] {
				return check.Breach(check.Expected, "server %s proposed no primary in slot %d.", id, slot)
			}
		}
	}
	return nil
}

// verifyHonestRoles allows either word from a server whose role changed while the call was open.
func verifyHonestRoles(s *scenarios.Scenario, h *scenarios.History, _ scenarios.Expectation) *scenarios.Finding {
	elected := primaries(h)
	for op := range answeredByBank(h) {
		for _, answer := range op.Answers {
			wasPrimary := false
			for slot := op.Slot; slot <= answer.Slot; slot++ {
				wasPrimary = wasPrimary || elected[slot] == answer.From
			}
			if answer.Role == primaryRole && !wasPrimary || answer.Role == backupRole && wasPrimary && op.Slot == answer.Slot {
				return check.Breach(check.Expected, "server %s answered %s as a %s in %s, whose primary was %s.",
					answer.From, op, answer.Role, s.SlotName(answer.Slot), elected[answer.Slot])
			}
		}
	}
	return nil
}
