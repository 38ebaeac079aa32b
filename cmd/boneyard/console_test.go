package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

// onConsoles is the reference as a student's program would be: it finds its files by their names.
const onConsoles = `run:
  boney: [%[1]q, node, "{id}", ../etc/course.cfg]
  bank: [%[1]q, node, "{id}", ../etc/course.cfg]
  client: [sh, ../client.sh, %[1]q, client, "{id}", "{config}"]
console:
  config: etc/course.cfg
  script: etc/script_{id}
  client_line: P {id} client script_{id} http://{host}:{port}
  workdir: bin
  clients_wait: true
  slot_ms: 1500
  replies:
    - pattern: '^\(\d+,(?P<number>\d+)\) (?P<op>\w+).*: (value (?P<value>\S+), )?balance (?P<balance>\S+) from (?P<server>\d+) \((?P<role>\w+)\)'
`

func TestConsoleMode(t *testing.T) {
	const needsContract = "  Scenario: Boney\n    Given 1 Boney server\n    When in slot 1 client 7 proposes 4 for slot 1\n    Then no rule is broken\n"
	for name, c := range map[string]struct {
		client string
		status int
		want   string
	}{
		"the reference":   {`test -t 0 && test -t 1 && exec "$@"`, 0, "Score: 3 of 3"},
		"a wrong balance": {`"$@" | sed -u 's/balance 55/balance 25/'`, exitFail, "[linearizable] No order of the 3 operations"},
		"other words":     {`"$@" | sed -u 's/balance/saldo/'`, exitFail, "[output] Nothing that client 7 printed matches a pattern"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, map[string]string{
				"f.feature": failover + needsContract, "client.sh": c.client, "submission.yaml": fmt.Sprintf(onConsoles, executables.Boneyard(t)),
			})
			output, _ := f.command("test", "f.feature", "--submission", ".").Output()
			report := f.report()
			if strings.Contains(string(output), "The machine stalled") {
				t.Skip("the machine is too busy for the wall clock")
			}
			contains(t, string(output), c.want, "1 not applicable", "it calls Boney directly")
			if steps := report.Scenarios[0].Steps; (report.Verdict == scenarios.Pass) != (c.status == 0) || c.status == 0 && steps[5].Verdict != scenarios.NotApplicable {
				t.Errorf("got %s with %+v", report.Verdict, steps)
			}
		})
	}
}
