package boneybank

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const consoleManifest = `
run: {boney: b, bank: b, client: c}
console:
  slot_ms: 1000
  replies:
    - pattern: '\(\d+,(?P<number>\d+)\) (?P<op>\w+)( (?P<value>[\d,]+))? \| Balance (?P<balance>[\d,]+) \((?P<role>\w+)\)'
    - pattern: '\[(?P<op>\w+)\] Reply received (?P<role>\w+) server: Balance=(?P<balance>\S+)'
`

// consoleCase has client 7 deposit 10.5, withdraw 5 and read in slot 1, and read again in slot 2,
// when Boney is frozen. With its guard slot 1 ends at 2 s, slot 2 at 3 s, and client 8 audits at 3.7 s.
func consoleCase(t *testing.T) (*consolePlan, *runner.Console) {
	submission, err := runner.ParseSubmission(&textfile.File{Text: consoleManifest}, tree.At("."), func(string) (runner.Terms, error) {
		return runner.Terms{Roles: []string{boney, bank}, ReplyGroups: replyGroups}, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	b := Assignment.NewBuilder()
	b.Scenario.Servers = newStory().scenario.Servers
	_, _ = b.SetSlots(only(1), scenarios.Slot{}), b.SetSlots(only(2), frozen("1", "2"))
	for i, text := range []string{"deposit 10.5", "withdraw 5", "read", "read"} {
		request, _ := parseRequest(text)
		_ = b.Pin(1+i/3, assignment.Pinned{Client: "7", Request: request})
	}
	s, _ := b.Finish()
	plan, err := planConsoles(s, submission.Console, console.Pace{Slot: submission.Console.SlotLength, Startup: submission.Console.Startup})
	if err != nil {
		t.Fatal(err)
	}
	return plan, submission.Console
}

func TestAConsoleConfigFreezesServersAheadOfTheirSlot(t *testing.T) {
	plan, _ := consoleCase(t)
	forRunner := plan.forRunner()
	if got, want := forRunner.Scripts["7"], "S 200\nD 10.5\nS 200\nW 5\nS 200\nR\nS 1600\nR\nS 10000\n"; got != want {
		t.Errorf("the script is %q", got)
	}
	config := forRunner.Config(nil, "", "09:00:00")
	for _, want := range []string{"S 5\nT 09:00:00\nD 1000\n", "F 1 (1, N,", "F 2 (1, F,", "F 3 (1, F,", "F 4 (1, N,"} {
		if !strings.Contains(config, want) {
			t.Errorf("%q is not in\n%s", want, config)
		}
	}
}

func TestConsoleTranscripts(t *testing.T) {
	const numbered = `250 (7,0) Deposited | Balance 10,5 (primary)
251 (7,0) Deposited | Balance 10,5 (backup)
450 (7,1) Withdrew 5 | Balance 5,5 (primary)
650 (7,2) Read | Balance 5,5 (backup)
3050 (7,3) Read | Balance 5,5 (primary)
3060 (7,1) Withdrew 5 | Balance 5,5 (backup)`
	// The copy of the first read comes when the second is open, and must not be taken for its answer.
	const plain = `250 [DEPOSIT] Reply received Primary server: Balance=10.5
450 [WITHDRAW] Reply received Backup server: Balance=5.5
451 [DEPOSIT] Reply received Backup server: Balance=10.5
650 [READ] Reply received Backup server: Balance=5.5
2300 [READ] Reply received Primary server: Balance=5.5
3050 [READ] Reply received Backup server: Balance=5.5`
	for name, c := range map[string]struct{ lines, old, new, rules string }{
		"with numbers":          {lines: numbered},
		"without numbers":       {lines: plain},
		"a wrong balance":       {numbered, "Read | Balance 5,5 (backup)", "Read | Balance 10,5 (backup)", "linearizable"},
		"a wrong value":         {numbered, "Withdrew 5", "Withdrew 0", "linearizable"},
		"a backup that differs": {numbered, "10,5 (backup)", "5,5 (backup)", "equal-answers"},
		"one without a number":  {plain, "Backup server: Balance=10.5", "Backup server: Balance=5.5", "equal-answers"},
		"no lease":              {numbered, "3050", "2250", "lease"},
		"no answer":             {numbered, "3050 (7,3) Read", "3050 waiting", "due"},
		"a late answer":         {numbered, "3050", "4100", "due"},
		"not a number":          {plain, "Balance=10.5", "Balance=ten", "output"},
		"waits ignored":         {numbered, "3050", "700", "output"},
		"other lines only":      {numbered, "Balance", "Saldo", "output"},
	} {
		t.Run(name, func(t *testing.T) {
			plan, manifest := consoleCase(t)
			transcript := &console.Transcript{Run: evidence.Run{History: &scenarios.History{}}, Ended: 5 * time.Second, Unmatched: map[string][]string{}, Replies: map[string][]console.Reply{
				"8": {{At: 3750 * time.Millisecond, Fields: scenarios.Fields{"balance": "5.5"}}},
			}}
			for line := range strings.Lines(strings.ReplaceAll(c.lines, c.old, c.new)) {
				var at time.Duration
				_, _ = fmt.Sscan(line, &at)
				if fields := manifest.Match(line); fields != nil {
					transcript.Replies["7"] = append(transcript.Replies["7"], console.Reply{At: at * time.Millisecond, Text: line, Fields: fields})
				} else {
					transcript.Unmatched["7"] = append(transcript.Unmatched["7"], line)
				}
			}
			o := plan.observe(transcript)
			findings := o.Breaches
			if o.Stop != nil {
				findings = append(findings, *o.Stop)
			}
			var rules []string
			for _, finding := range findings {
				rules = append(rules, finding.Rule)
			}
			if strings.Join(rules, " ") != c.rules {
				t.Errorf("got %+v, want %q", findings, c.rules)
			}
		})
	}
}
