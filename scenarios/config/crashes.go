package config

import (
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// CrashDialect has F lines with N or C for each server, and then who suspects whom. Its scripts
// have an operation or a wait on each line, in the words of a feature.
func CrashDialect(parse func(string) (scenarios.Request, error), defaultScript string) assignment.Dialect {
	reader := assignment.Define(assignment.Core{Requests: assignment.Requests{Parse: parse}})
	return assignment.Dialect{
		ClientWord: "client", ParseSlot: parseCrashes, FormatSlot: formatCrashes, GapsAreUsual: true, DefaultScript: defaultScript,
		Carry:     func(previous scenarios.Slot) scenarios.Slot { return scenarios.Slot{Crashed: previous.Crashed} },
		ParseLine: reader.Dialect.ParseLine,
		FormatStep: func(step scenarios.Step) (string, error) {
			return assignment.Block{Steps: []scenarios.Step{step}}.Text(), nil
		},
	}
}

const pairSyntax = "write (A,B) to say that A suspects B"

var pair = lazy.MustCompile(`^\(([^()]*)\)[\s,;]*`)

func parseCrashes(b *assignment.Builder, text string, previous scenarios.Slot, warn func(error)) (state scenarios.Slot, err error) {
	end := strings.IndexByte(text+"(", '(')
	letters, text := strings.ToUpper(strings.Join(assignment.SplitList(text[:end]), "")), text[end:]
	servers := b.Scenario.Servers
	if strings.Trim(letters, "NC") != "" {
		return state, textfile.Hintf("a server is N (normal) or C (crashed)", "%q are not states", strings.Trim(letters, "NC"))
	}
	if len(letters) > len(servers) && len(letters) == len(b.Declared()) {
		letters = withoutClients(b, letters, warn)
	}
	if len(letters) != len(servers) {
		return state, textfile.Hintf("give one N or C for each server, in the order of their P lines",
			"the line has %s for %s", textfile.Count(len(letters), "state"), textfile.Count(len(servers), "server"))
	}
	for i, server := range servers {
		crashed := slices.Contains(previous.Crashed, server.ID) && !b.Assignment.Failures.Restarts
		if crashed && letters[i] == 'N' {
			warn(textfile.Hintf("write C", "%s has crashed, and stays crashed although it is N here", server.ID))
		}
		if crashed || letters[i] == 'C' {
			state.Crashed = append(state.Crashed, server.ID)
		}
	}
	state.Suspicions, err = parsePairs(b, text, warn)
	return state, err
}

// ClientState is the warning for a client in an F line.
func ClientState(id string) error {
	return textfile.Hintf("F lines are about servers only", "what this line says about client %s is ignored", id)
}

// withoutClients takes one letter for each P line.
func withoutClients(b *assignment.Builder, letters string, warn func(error)) (kept string) {
	for i, id := range b.Declared() {
		if b.Scenario.Client(id) != nil {
			warn(ClientState(id))
			continue
		}
		kept += letters[i : i+1]
	}
	return kept
}

func parsePairs(b *assignment.Builder, text string, warn func(error)) (suspicions []scenarios.Suspicion, err error) {
	for text != "" {
		match := pair.FindStringSubmatch(text)
		if match == nil {
			return nil, textfile.Hintf(pairSyntax, "%q is not a pair in parentheses", textfile.Shorten(text, 40))
		}
		text = text[len(match[0]):]
		names := assignment.SplitList(match[1])
		if len(names) == 1 && strings.Count(names[0], ".") == 1 {
			names = strings.Split(names[0], ".")
			warn(textfile.Hintf(pairSyntax, "(%s) is read as (%s,%s)", match[1], names[0], names[1]))
		}
		if len(names) != 2 {
			return nil, textfile.Hintf(pairSyntax, "(%s) is not a pair of servers", match[1])
		}
		client := slices.IndexFunc(names, func(name string) bool { return b.Scenario.Client(name) != nil })
		if client >= 0 {
			warn(ClientState(names[client]))
			continue
		}
		ids, err := b.ServerIDs(names)
		if err != nil {
			return nil, err
		}
		if suspicion := (scenarios.Suspicion{By: ids[0], Of: ids[1]}); suspicion.By == suspicion.Of {
			warn(textfile.Hintf(pairSyntax, "(%s) is ignored: a server cannot suspect itself", match[1]))
		} else if !slices.Contains(suspicions, suspicion) {
			suspicions = append(suspicions, suspicion)
		}
	}
	return suspicions, nil
}

func formatCrashes(s *scenarios.Scenario, slot int) (string, error) {
	var states, pairs []string
	for _, server := range s.Servers {
		if s.Running(slot, server.ID) {
			states = append(states, "N")
		} else {
			states = append(states, "C")
		}
		for _, suspected := range s.Suspects(slot, server.ID) {
			pairs = append(pairs, "("+server.ID+","+suspected+")")
		}
	}
	return strings.Join(append(states, pairs...), " "), nil
}
