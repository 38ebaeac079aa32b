package convert

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const bankConfig = `P 1 boney http://localhost:7001
P 2 bank http://localhost:7002
P 3 bank http://localhost:7003
P 4 bank http://localhost:7004
P 5 client pay
S 3
T 08:00:00
D 100
F 1 (1, N, NS) (2, N, NS) (3, N, NS) (4, N, NS)
F 2 (1, N, NS) (2, F, NS) (3, N, NS) (4, N, NS)
F 3 (1, N, NS) (2, F, S) (3, N, NS) (4, N, NS)
#: script pay
#| D josé 10.5
#| W josé 8
#| S 100
`

const storeConfig = `P a T http://localhost:7001
P x L http://localhost:7002
P b T http://localhost:7003
P c C put
S 4
T 08:00:00
D 100
F 1 N N N (a,b)
F 3 N N C (a,b) (x,b)
#: script put
#| T ("k") (<"k",1>,<"j",2>)
#| W 50
#| S
`

const bankYAML = `name: exam
servers:
  - {id: 1, role: boney}
  - id: 2
    role: bank
schedule:
  - slots: 1-2
    frozen: [2]
operations:
  - slot: 1
    client: 7
    do: deposit 10.5 into josé
  - slot: 2
    at_once:
      - {client: 7, do: 2 x read}
      - {client: 8, do: withdraw 1}
expect:
  - {kind: unanswered, before: 3}
`

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		data, _ := e.NewEncoder().String(text)
		return data
	}
}

func TestFilesAsPeopleSaveThemReadLikeCleanOnes(t *testing.T) {
	habits := map[string]func(string) string{
		"BOM":              encoded(unicode.UTF8BOM),
		"UTF-16":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"big-endian":       encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"decomposed":       strings.NewReplacer("é", "e\u0301").Replace,
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"CR":               strings.NewReplacer("\n", "\r").Replace,
		"blanks":           strings.NewReplacer("\n", " \t\n\n").Replace,
		"comments":         strings.NewReplacer("\n", "\n# a note\n").Replace,
		"no final newline": strings.TrimSpace,
		"lower case":       strings.ToLower,
		"no-break spaces":  strings.NewReplacer(" ", "\u00a0").Replace,
		"tabs":             strings.NewReplacer("  ", "\t", "P ", "P\t", ") (", ")\t(").Replace,
		"decimal comma":    strings.NewReplacer("10.5", "10,5").Replace,
		"no scheme":        strings.NewReplacer("http://", "").Replace,
	}
	feature := rewrite(t, mustParse(t, "c", bankConfig), Feature).File.Text
	for name, text := range map[string]string{"bank": bankConfig, "store": storeConfig, "x.yaml": bankYAML, "x.feature": feature} {
		for habit, resave := range habits {
			t.Run(name+" "+habit, func(t *testing.T) { wantSame(t, mustParse(t, name, text), mustParse(t, name, resave(text))) })
		}
	}
}

func TestAConfigsLinesMayComeInAnyOrder(t *testing.T) {
	config, script, _ := strings.Cut(bankConfig, "#:")
	lines := strings.Split(config, "\n")
	slices.Reverse(lines)
	wantSame(t, mustParse(t, "c", bankConfig), mustParse(t, "c", strings.Join(lines, "\n")+"\n#:"+script))
}

func problemsOf(name, text string) (accepted bool, messages string) {
	source, problems := Parse(&textfile.File{Name: name, Text: text}, Reading{})
	return source != nil, problems.Error()
}

func TestSlipsAreReadWithAWarningOrRefusedAtTheirLine(t *testing.T) {
	for _, c := range []struct{ text, old, new, want string }{
		{bankConfig, "S 3", "S 5", ":11: warning: there is no F line for slots 4-5"},
		{bankConfig, "S 3", "S 2", ":11: warning: slot 3 is ignored"},
		{bankConfig, "S 3\n", "", ":10: warning: there is no S line"},
		{bankConfig, "S 3", "S 3\nS 3", ":7: warning: this repeats line 6"},
		{bankConfig, "08:00:00", "28:00:00", `:7: warning: "28:00:00" is not a time`},
		{bankConfig, "(2, F, S) ", "", ":11: warning: no state is given for 2"},
		{bankConfig, "client pay", "client http://localhost:9", ":5: warning: client 5 names no script, so it gets the built-in one"},
		{bankConfig, "10.5", "1.000", ":13: warning: 1.000 is read as 1"},
		{bankConfig, "S 3", "S 3\nS 4", ":7: a second S line"},
		{bankConfig, "D 100", "D 1,000", `:8: "1,000" is not a whole number`},
		{bankConfig, "D 100", "D 0", ":8: a slot cannot last 0 ms"},
		{bankConfig, "3 bank", "3 bnak", `:3: unknown role "bnak"`},
		{bankConfig, "P 3", "P 2", ":3: there is a process 2 already"},
		{bankConfig, ":7003", "", `:3: "http://localhost" is not a URL`},
		{bankConfig, "(2, F, S)", "(2, S, F)", `:11: "(2, S, F)" is not the state`},
		{bankConfig, "(2, F, S)", "(9, F, S)", `:11: there is no server "9"`},
		{bankConfig, "(2, F, S)", "(3, F, S)", ":11: server 3 is listed twice"},
		{bankConfig, "client pay", "client nowhere", `:5: the script "nowhere" was not found`},
		{bankConfig, "10.5", "1,000", `:13: the amount "1,000" is ambiguous`},
		{bankConfig, "josé 10.5", "1 000", `:13: "1" cannot be an account`},
		{bankConfig, "10.5", "-1", `:13: the amount "-1" is negative`},
		{bankConfig, "10.5", "1e9", `:13: "1e9" is not an amount`},
		{storeConfig, "(x,b)", "(x.b)", ":9: warning: (x.b) is read as (x,b)"},
		{storeConfig, "F 1 N", "F 1 C", ":9: warning: a has crashed, and stays crashed"},
		{storeConfig, `(<"k",1>,<"j",2>)`, `("k",1)`, ":11: warning: a write has no < >"},
		{storeConfig, `2>)`, `2>) ()`, ":11: warning: a third, empty group"},
		{storeConfig, `2>)`, `2>) ("x")`, ":11: this is not a read set and a write set"},
		{storeConfig, `2>)`, `2.5>)`, `:11: "2.5" cannot be the value of "j"`},
		{storeConfig, "F 1 N", "F 1 N N N", ":8: the line has 5 states for 3 servers"},
		{storeConfig, "(x,b)", "(x,z)", `:9: there is no server "z"`},
		{storeConfig, "x L", "x T", ":1: there is no lease manager"},
		{bankYAML, "frozen", "frosen", ":8: unknown key \"frosen\"\n    frosen: [2]\n    hint: did you mean \"frozen\"?"},
		{bankYAML, "slot: 1", "slot: 1.5", ":10: expected a whole number"},
		{bankYAML, "kind: unanswered", "kind: no_answer", `:18: unknown kind of expectation "no_answer"`},
		{bankYAML, "before: 3", "before: 3, one_of: [2]", ":18: an expectation of the kind unanswered has no one_of"},
		{bankYAML, "{id: 1, role: boney}", "&a {<<: *a}", ":3: the file is over the limit"},
	} {
		accepted, messages := problemsOf("f", strings.Replace(c.text, c.old, c.new, 1))
		if accepted != strings.Contains(c.want, "warning") || !strings.Contains(messages, "f"+c.want) {
			t.Errorf("%q for %q: accepted %t, want %q in:\n%s", c.new, c.old, accepted, c.want, messages)
		}
	}
}

func TestAllErrorsComeAtOnce(t *testing.T) {
	_, messages := problemsOf("f", strings.NewReplacer("D 100", "D x", "(2, F, S)", "(2)", "W josé 8", "Q").Replace(bankConfig))
	if strings.Count(messages, "\n    hint: ") != 3 || !strings.Contains(messages, "f:14: unknown command \"Q\"\n    Q\n") {
		t.Errorf("got\n%s", messages)
	}
}

func TestDADTKVGapsKeepCrashesAndDropSuspicions(t *testing.T) {
	schedule := mustParse(t, "c", storeConfig).Scenarios[0].Schedule
	if got, want := fmt.Sprint(schedule), "[{[] [] [] [{a b}]} {[] [] [] []} {[] [b] [] [{a b} {x b}]} {[] [b] [] []}]"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestWhatIsOverALimitIsRefusedWithoutBeingAllocated(t *testing.T) {
	var servers strings.Builder
	for id := range 33 {
		fmt.Fprintf(&servers, "P %d bank h:1\n", 10+id)
	}
	for _, text := range []string{
		strings.Replace(bankConfig, "S 3", "S 2000000000", 1),
		strings.Replace(bankConfig, "F 3", "F 999999999", 1),
		strings.Replace(bankConfig, "S 100", "S 99999999999999999999", 1),
		servers.String() + bankConfig,
		strings.Replace(bankYAML, "2 x read", "2000000000 x read", 1),
		strings.Replace(bankYAML, "1-2", "1-2000000000", 1),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		accepted, messages := problemsOf("f", text)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; accepted || !strings.Contains(messages, "limit") && !strings.Contains(messages, "at most") || used > 5<<20 {
			t.Errorf("accepted %t, with %d bytes:\n%s", accepted, used, messages)
		}
	}
	if _, err := textfile.Decode("f", make([]byte, textfile.MaxSize+1)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("a huge file gave %v", err)
	}
}

func TestAConfigBecomesThisFeature(t *testing.T) {
	want := `@boneybank @final
Feature: c
  Slot 2: bank server 2 is frozen but not suspected, so it can be elected although it cannot order any operation.
  Time is counted, and not measured: an operation takes 1/100 of a slot, here 1ms, and a wait takes its length.
  By hand an operation takes another time, so a script gets further or less far, and the last results differ.
  If no answer is late, the script of client 5 asks for 6 operations: 2 in each of slots 1-3.

  Scenario: c
    Given 1 Boney server and 3 bank servers
    And each slot lasts 100 ms
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 2      |           |
      | 3    | 2      | 2         |
    When client 5 loops over these steps:
      | steps                                                     |
      | deposit 10.5 into josé; withdraw 8 from josé; wait 100 ms |
    Then the primaries are:
      | slot | primary |
      | 1-2  | 2       |
      | 3    | 3       |
    And answers are due in slots 1 and 3
    And nothing asked in slot 2 is answered before slot 3
    And client 5 sees:
      | slot | operation              | value | balance |
      | 1    | deposit 10.5 into josé |       | 10.5    |
      | 1    | withdraw 8 from josé   | 8     | 2.5     |
      | 3    | deposit 10.5 into josé |       | 13      |
      | 3    | withdraw 8 from josé   | 8     | 5       |
    And the final balance of josé is 5
`
	if got := rewrite(t, mustParse(t, "c", bankConfig), Feature).File.Text; got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestNothingIsExpectedThatOnlySomeCorrectBanksDo(t *testing.T) {
	// Boney has a majority in slot 2 but no leader that is awake, so an answer may come or not.
	text := "P 8 boney h:1\nP 9 boney h:2\n" + strings.Replace(bankConfig, "F 2 (1, N, NS) (2, F, NS)", "F 2 (1, F, NS) (2, N, NS)", 1)
	feature := rewrite(t, mustParse(t, "c", text), Feature).File.Text
	if !strings.Contains(feature, "| 2    | 2 or 3  |") || strings.Contains(feature, "nothing asked") || strings.Contains(feature, "| 13") || strings.Contains(feature, "final balance") {
		t.Errorf("got\n%s", feature)
	}
}

func TestAConfigTimesPinnedOperationsByWaitsAndSaysSo(t *testing.T) {
	outputs, problems := mustParse(t, "x.yaml", bankYAML).Write(Config, "x", Labels{})
	must(t, problems.Err())
	steps := mustParse(t, "x", outputs[0].Alone()).Scenarios[0].Clients[1].Steps
	if got := (assignment.Block{Steps: steps}).Text(); got != "wait 1334 ms; withdraw 1; wait 2000 ms" {
		t.Errorf("got %s", got)
	}
	if messages := problems.Error(); !strings.Contains(messages, "timing of client 8") || !strings.Contains(messages, "no place for expectations") {
		t.Errorf("got %s", messages)
	}
	if outputs, _ := mustParse(t, "x.yaml", bankYAML+"connections_break: 2").Write(Config, "x", Labels{}); outputs != nil {
		t.Error("broken connections were dropped")
	}
}

// BenchmarkConvert reports how much longer ten times the input takes. Linear growth gives 10.
func BenchmarkConvert(b *testing.B) {
	config := func(size int) string {
		var text strings.Builder
		fmt.Fprintf(&text, "P 1 boney h:1\nP 2 bank h:2\nP 3 client s\nS %d\nD 100\n", size)
		for slot := 1; slot <= size; slot++ {
			fmt.Fprintf(&text, "F %d (1, N, NS) (2, %c, NS)\n", slot, "NF"[slot%2])
		}
		text.WriteString("#: script s\n")
		for i := range 20 * size {
			fmt.Fprintf(&text, "#| D %d\n#| S 50\n", i)
		}
		return text.String()
	}
	var spent [2]float64
	for b.Loop() {
		for i, size := range []int{500, 5000} {
			text, before := config(size), b.Elapsed()
			rewrite(b, rewrite(b, rewrite(b, mustParse(b, "c", text), Feature), YAML), Config)
			spent[i] += (b.Elapsed() - before).Seconds()
		}
	}
	b.ReportMetric(spent[1]/spent[0], "ratio")
}

func TestSmallFilesThatStandForHugeOnesAreRefused(t *testing.T) {
	const outline = "Feature: F\nScenario Outline: <a>\nGiven 1 Boney server\nExamples:\n|a|b|c|d|e|\n"
	const servers = "servers: [{id: 1, role: boney}]\n"
	next := func(name string) string { return strings.Repeat("<"+name+">", 100) + "|" }
	for name, text := range map[string]string{
		"cells.feature": outline + "|" + next("b") + next("c") + next("d") + next("e") + "1|\n",
		"lines.feature": "Feature: F\n" + strings.Repeat("#\n", 100_001),
		"tags.feature":  strings.Repeat("@a ", 51) + "\nFeature: F\n",
		"alias.yaml":    servers + "tags: [&a " + strings.Repeat("a", 100_000) + strings.Repeat(", *a", 100) + "]",
		"keys.yaml":     servers + "clients: [{id: &a " + strings.Repeat("1", 100_000) + "}]\nexpect: [{rows: [" + strings.Repeat("{*a : b}, ", 100) + "]}]",
		"list.yaml":     servers + "tags: [" + strings.Repeat("a,", 300_000) + "a]",
		"value.yaml":    servers + "name: " + strings.Repeat("a", 300_000),
	} {
		_, problems := Parse(&textfile.File{Name: name, Text: text}, Reading{})
		if !strings.HasPrefix(problems.Error(), name) || !strings.Contains(problems.Error(), "limit") {
			t.Errorf("%s gave %.300v", name, problems)
		}
	}
}

func TestAnotherEncodingIsRefusedAtItsLine(t *testing.T) {
	for want, e := range map[string]encoding.Encoding{
		"f:2: this line is not in UTF-8": charmap.Windows1252, "f:1: this is not a text file": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		_, err := textfile.Decode("f", []byte(encoded(e)("one\njosé\n")))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "UTF-8") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
