package assignment

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxPacedSpans keeps a client's counts to a line or two.
const maxPacedSpans = 12

// Pacing says how many operations of each script fall in each slot, and why. It is nil without scripts.
func Pacing(s *scenarios.Scenario) (sentences []string) {
	if !slices.ContainsFunc(s.Clients, Scripted) || agenda.Exceeds(s, runner.MaxOperations) {
		return nil
	}
	sentences = []string{
		fmt.Sprintf("Time is counted, and not measured: an operation takes 1/%d of a slot, here %v, and a wait takes its length.",
			agenda.OperationsPerSlot, s.SlotLength/agenda.OperationsPerSlot),
		"By hand an operation takes another time, so a script gets further or less far, and the last results differ.",
	}
	for _, client := range s.Clients {
		if Scripted(client) {
			sentences = append(sentences, "If no answer is late, the script of client "+client.ID+" asks for "+describeCounts(agenda.Counts(s, client))+".")
		}
	}
	return sentences
}

func describeCounts(counts []int) string {
	var parts []string
	total := 0
	for _, count := range counts {
		total += count
	}
	for _, span := range scenarios.Fold(len(counts), func(a, b int) bool { return counts[a-1] == counts[b-1] }) {
		each := ""
		if span.Last > span.First {
			each = "each of "
		}
		parts = append(parts, fmt.Sprintf("%d in %s%s", counts[span.First-1], each, span.Slots()))
	}
	if len(parts) > maxPacedSpans {
		parts = append(parts[:maxPacedSpans], "so on")
	}
	return textfile.Count(total, "operation") + ": " + textfile.List(parts, "and")
}
