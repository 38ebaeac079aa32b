package runner

import (
	"context"
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

// dictionary is by role, since two programs may give one name to different types.
func (r *Runner) dictionary(role string) *links.Dictionary {
	known, _ := r.dictionaries.LoadOrStore(role, &links.Dictionary{})
	dictionary, _ := known.(*links.Dictionary)
	return dictionary
}

// describer asks the servers, which must still be running, for the types of the messages that they
// served, and returns what History.Describe is.
func (r *run) describer(ctx context.Context, messages []scenarios.Message) func(scenarios.Message) (string, string) {
	// The history outlives the run, and must not keep it in memory.
	s, shared := r.scenario, r.Runner
	roleOf := func(m scenarios.Message) string {
		if m.Response {
			return s.Server(m.From).Role
		}
		return s.Server(m.To).Role
	}
	symbols := map[string]map[string]bool{}
	for _, m := range messages {
		role := roleOf(m)
		if symbols[role] == nil {
			symbols[role] = map[string]bool{}
		}
		links.Symbols(m.Method, m.Payload, symbols[role])
	}
	for _, server := range r.servers {
		if r.host != nil {
			shared.dictionary(server.Role).Know(r.host.Types())
		}
		if alive(server) && symbols[server.Role] != nil {
			shared.dictionary(server.Role).Learn(ctx, server.conn, slices.Sorted(maps.Keys(symbols[server.Role])))
		}
	}
	// A broadcast is the same bytes several times in a row.
	var last scenarios.Message
	var name, content string
	return func(m scenarios.Message) (string, string) {
		if m.Method != last.Method || m.Response != last.Response || !slices.Equal(m.Payload, last.Payload) {
			last = m
			name, content = shared.dictionary(roleOf(m)).Describe(m.Method, m.Response, m.Payload)
		}
		return name, content
	}
}
