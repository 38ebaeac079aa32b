package declared

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	askWords = map[string]string{
		askOne:    "A client asks one server. After an error it asks the next.",
		askLeader: "A client asks the server that answered last. After an error it asks the next.",
		askAll:    "A client asks all servers, and takes the first answer.",
	}
	ofWords = map[string]string{
		ofMajority: "more than half of the servers of each role are", ofAll: "all servers are", ofSurvivors: "all servers that have not crashed are",
	}
	gapWords = map[string]string{
		"id": "The server's id.", "number": "The number in its id.", "role": "Its role.", "count": "How many servers have its role.",
		"index": "Its place in its role, from 0.", "letter": "Its place in its role, from A.", "host": "The host on which it listens.",
		"port": "The port on which it listens.", "address": "Its own `host:port`, as the others know it.", basePortGap: "Its port, less the number in its id.",
		"addresses": "The `host:port` of each server of its role, in the order of their ids, between commas.", "peers": "The same without its own.",
		"config": "The path of its config, if the course has one.", "data": "A folder of its own, which is kept over a restart.",
	}
	faultWords = map[string]string{
		freezes: "A server is frozen for a while. It keeps its memory, and its messages wait.", crashes: "A server is killed.",
		debugFreezes: "A debug call tells a server to freeze, and another tells it to go on.", partitions: "The links between some servers hold their messages, or break.",
		restarts: "A server that was killed starts again, with the same `{data}` folder.",
	}
)

// summary tells students in Markdown what the YAML demands.
func (s *spec) summary() string {
	var text strings.Builder
	say := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	say("## The servers\n")
	for _, role := range s.roles {
		say("- You write the role `%s`. The ids of its servers are usually %s, %s and so on.", role.Name, role.ID(0), role.ID(1))
	}
	say("\nYour `submission.yaml` has the command `build`, which runs once, and under `run` a command for each role. Each is a list of words, and no shell reads it.")
	say("Boneyard replaces these placeholders in a server's command:\n\n| Placeholder | Value |\n|---|---|")
	for _, name := range s.gaps() {
		say("| `{%s}` | %s |", name, cmp.Or(gapWords[name], "See `course/assignment.yaml`."))
	}
	say("")
	if s.Config.Line > 0 {
		say("The config has this form:\n\n```\n%s\n```\n", strings.TrimSpace(s.Config.Value))
	}
	if s.Control {
		say("Your servers must also serve Boneyard's `Control`, which tells them of each slot.")
	}
	say("A server must listen on `{port}`, and reach the others only at the addresses that it is given. They may not be up yet.")
	if s.layout.Addressing == hosting.BasePort {
		say("Server n listens at `{base_port}` plus n, and finds the others in the same way.")
	}
	say("\n## The operations\n\n| A scenario asks for | Boneyard calls |\n|---|---|")
	for i, example := range s.examples() {
		called := "what the course's script says"
		b := s.bindings[s.model.Operations[i].Name]
		if b.method != nil {
			called = fmt.Sprintf("`%s.%s`", b.method.Parent().Name(), b.method.Name())
		}
		say("| `%s` | %s |", example, called)
	}
	say("\n%s", askWords[s.ask])
	if s.resends() {
		say("A request may arrive more than once, and must take effect only once.")
	}
	say("\n## What every run checks\n")
	if s.promise.IsWeak() {
		say("- The answers keep these promises, each of which is a rule: %s.", textfile.List(s.promise.Guarantees, "and"))
	} else {
		say("- `linearizable`: the answers could have come from one server that executes one operation at a time.")
	}
	for _, op := range s.model.Operations {
		if op.IsStale {
			say("- The operation `%s` may be answered before all servers have all changes.", op.Name)
		}
	}
	say("- `due`: a client gets its answer within %v, while %s awake and connected.", s.within, ofWords[s.of])
	say("- After the last fault, reads show every change that was acknowledged. Boneyard makes these *closing* reads itself, and an *opening* one at the start.")
	if s.isLinearizable() && s.of == ofMajority {
		say("- `causality`: before a change is answered, a majority of the servers has heard of it.")
	}
	say("- `contract`: every method is implemented, and every reply is as the `.proto` file describes it.")
	say("- `start` and `exit`: every server starts, and stays up until Boneyard kills it.")
	say("- `expectation`: the scenario's own `Then` steps hold.")
	if len(s.faults) > 0 {
		say("\n## The faults that your servers must survive\n")
	}
	for _, fault := range []string{freezes, debugFreezes, crashes, restarts, partitions} {
		if s.tolerates(fault) {
			say("- %s", faultWords[fault])
		}
	}
	return text.String()
}
