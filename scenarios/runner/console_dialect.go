package runner

import (
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// Dialect is how a submission's own reader of configs differs from the course's syntax.
type Dialect struct {
	// BareAddresses leaves out http://.
	BareAddresses bool
	// ClientStates gives each client a state in the F lines.
	ClientStates bool
	// AlwaysSuspicions writes no F line that has states and no suspicion.
	AlwaysSuspicions bool
	// SlotInSeconds gives D in seconds.
	SlotInSeconds bool
}

var letterStates = lazy.MustCompile(`^(F \d+)((?: [NC])+)(.*)$`)

// Apply rewrites a config that Boneyard has written.
func (d Dialect) Apply(text string, servers, clients []string) string {
	var lines []string
	previous := strings.Repeat(" N", len(servers))
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		match := letterStates.FindStringSubmatch(line)
		switch {
		case d.BareAddresses && strings.HasPrefix(line, "P "):
			line = strings.ReplaceAll(line, "http://", "")
		case d.SlotInSeconds && strings.HasPrefix(line, "D "):
			line = strings.TrimSuffix(line, "000")
		case match != nil:
			line, previous = d.withLetters(match, previous, servers, len(clients)), match[2]
		case d.ClientStates && strings.HasPrefix(line, "F "):
			for _, id := range clients {
				line += " (" + id + ", N, NS)"
			}
		}
		if line != "" {
			lines = append(lines, line+"\n")
		}
	}
	return strings.Join(lines, "")
}

func (d Dialect) withLetters(match []string, previous string, servers []string, clients int) string {
	head, states, pairs := match[1], match[2], match[3]
	if d.AlwaysSuspicions && pairs == "" {
		if states == previous {
			// A slot without a line keeps its crashes, and has no suspicions.
			return ""
		}
		// What a crashed server suspects has no effect.
		crashed := strings.Index(states, "C") / 2
		pairs = fmt.Sprintf(" (%s,%s)", servers[crashed], servers[(crashed+1)%len(servers)])
	}
	if d.ClientStates {
		states += strings.Repeat(" N", clients)
	}
	return head + states + pairs
}
