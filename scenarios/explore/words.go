package explore

import (
	"fmt"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Covered says in sentences what the search has done.
func (o Outcome) Covered() []string {
	lines := []string{fmt.Sprintf("The search made %s, with %s and %s. The servers sent %s of message, and got them in %s.",
		textfile.Count(o.Runs, "run"), textfile.Count(o.Slots, "slot"), textfile.Count(o.Operations, "operation"),
		textfile.Count(o.Names, "kind"), textfile.Count(o.Orders, "different order"))}
	if o.Unproven != nil {
		lines = append(lines, fmt.Sprintf("In %s a failure does not count, since it did not come again, or since the reference fails there too. The first was: %s",
			textfile.Count(o.Dismissed, "run"), o.Unproven.Findings[0].Message))
	}
	return lines
}

// Reliability says how often the feature has failed.
func (p *Proof) Reliability() string {
	text := fmt.Sprintf("The feature failed in %d of %s.", p.Failed, textfile.Count(p.Replays, "replay"))
	if p.Failed < p.Replays {
		text += " It depends on a race, and may need several runs to fail again."
	}
	return text
}
