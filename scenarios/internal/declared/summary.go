package declared

import (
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
		say("- You write the role `%s`.", role.Name)
	}
	say("\nYour `submission.yaml` has a command for each role. It can use these placeholders: `{%s}`.", strings.Join(s.gaps(), "}`, `{"))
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
		say("- The answers keep these promises: %s.", textfile.List(s.promise.Guarantees, "and"))
	} else {
		say("- The answers are linearizable: they could have come from one server that executes one operation at a time.")
	}
	for _, op := range s.model.Operations {
		if op.IsStale {
			say("- The operation `%s` may be answered before all servers have all changes.", op.Name)
		}
	}
	say("- A client gets its answer within %v, while %s awake and connected.", s.within, ofWords[s.of])
	say("- After the last fault, reads show every change that was acknowledged.")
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
