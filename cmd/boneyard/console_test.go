package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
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
    - pattern: '^\(\d+,(?P<number>\d+)\) (?P<op>\w+) done'
`

func TestConsoleMode(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	const needsContract = "  Scenario: Boney\n    Given 1 Boney server\n    When in slot 1 client 7 proposes 4 for slot 1\n    Then no rule is broken\n"
	for name, c := range map[string]struct {
		client string
		status int
		want   string
	}{
		"the reference":            {`test -t 0 && test -t 1 && exec "$@"`, 0, "Score: 3 of 3"},
		"a wrong balance":          {`"$@" | sed -u 's/balance 55/balance 25/'`, exitFail, "[linearizable] No order of the 3 operations"},
		"no balance but for reads": {`"$@" | sed -u -E 's/(deposit|withdraw).*/\1 done/'`, 0, "Score: 3 of 3"},
		"other words":              {`"$@" | sed -u 's/balance/saldo/'`, exitIncomplete, "[output] Nothing that client 7 printed matches a pattern"},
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
			steps, verdicts := report.Scenarios[0].Steps, map[int]scenarios.Verdict{0: scenarios.Pass, exitFail: scenarios.Fail, exitIncomplete: scenarios.Error}
			if report.Verdict != verdicts[c.status] || c.status == 0 && steps[5].Verdict != scenarios.NotApplicable {
				t.Errorf("got %s with %+v", report.Verdict, steps)
			}
		})
	}
}

const calmStore = `@dadtkv
Feature: Store
  Scenario: Calm
    Given 3 transaction managers and 1 lease manager
    When in slot 1 client A writes x=7, y=8 at TM1
    And in slot 3 client B reads x, y at TM2
    Then no rule is broken
`

func storeOnConsoles(t *testing.T, server, client string) folder {
	return newFolder(t, map[string]string{"f.feature": calmStore, "client.sh": client, "submission.yaml": fmt.Sprintf(`assignment: dadtkv
run: {tm: %[1]s, lm: %[1]s, client: [sh, client.sh, %[2]q, "{id}", "{config}", "{script}"]}
console: {slot_ms: 1000, startup_ms: 1500, clients_wait: true, replies: [{pattern: 'committed( at \w+)?(?P<values>.*)'}]}
`, strings.ReplaceAll(server, "BONEYARD", executables.Boneyard(t)), executables.Boneyard(t))})
}

func TestValuesOnTheLinesAfterAResultAreRead(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	f := storeOnConsoles(t, `[BONEYARD, node, "{id}", "{config}"]`, `"$1" client "$2" "$3" | sed -u -E 's/ ([xy]=)/\n  \1/g'`)
	f.run(0, "test", "f.feature", "--submission", ".").says("Score: 1 of 1")
}

func TestClientsThatAnswerWithoutTheServersDoNotPass(t *testing.T) {
	t.Parallel()
	f := storeOnConsoles(t, `[BONEYARD, node, "{id}", "{config}"]`, `sleep 3; grep ^T "$4" | while read -r line; do echo "committed x=7 y=8"; done; sleep 60`)
	f.run(exitFail, "test", "f.feature", "--submission", ".").says("[took-part] The clients printed answers, but no message passed between a client and")
}

func TestAClientsStateInAnFLineIsAWarning(t *testing.T) {
	t.Parallel()
	for config, want := range map[string]string{
		"P 1 boney http://a:1\nP 2 bank http://a:2\nP 3 client\nS 1\nD 900\nF 1 (1, N, NS) (3, F, S) (2, F, NS)\n": "| 1    | 2      |",
		"P M T http://a:1\nP 3 C\nP N L http://a:2\nS 1\nD 900\nF 1 N N C (3,N)\n":                                 "| 1    | N       |",
	} {
		out := newFolder(t, map[string]string{"config.txt": config}).run(0, "convert", "config.txt")
		out.says(want)
		out.complains("config.txt:6", "client 3 is ignored")
	}
}

func TestServersThatDoNotListenFailAndTheClientIsQuoted(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	f := storeOnConsoles(t, `[sleep, "60"]`, `printf 'committed x=%d' 7; sleep 60`)
	f.run(exitFail, "test", "f.feature", "--submission", ".", "--patience", "100ms").says("did not listen", "| committed x=7")
}
