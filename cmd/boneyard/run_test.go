package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

const twoSlots = `P 1 boney http://1.2.3.4:7001
P 2 bank http://1.2.3.4:7002
P 3 bank http://1.2.3.4:7003
P 4 bank http://1.2.3.4:7004
P 5 client script
S 2
T X
D 600000
F 1 (1, N, NS) (2, N, NS) (3, N, NS) (4, N, NS)
F 2 (1, N, NS) (2, F, S) (3, N, NS) (4, N, NS)
`

func TestRunLoopsAScriptOverTwentyMinutesOfScenarioTimeOrRunsItOnce(t *testing.T) {
	f := newFolder(t, map[string]string{"config": twoSlots, "script.txt": "D 1,5\nS 394000\n"})
	for flag, deposits := range map[string]int{"--once=false": 3, "--once": 1} {
		f.run(0, "run", "config", flag)
		history := strings.Split(strings.TrimSpace(f.read("boneyard-report/history.jsonl")), "\n")
		if len(history) != deposits+1 {
			t.Fatalf("%s: %q", flag, history)
		}
		contains(t, history[deposits], fmt.Sprintf(`"balance":"%v"`, 1.5*float64(deposits)), `"op":"read"`)
	}
}

func TestRealtimeSkipsNoTime(t *testing.T) {
	f := newFolder(t, map[string]string{"config": strings.Replace(twoSlots, "D 600000", "D 400", 1), "script": "R\nS 1000"})
	f.run(0, "run", "config", "--realtime")
	if starts := f.report().Scenarios[0].Run.SlotStarts; (starts[2] - starts[0]).Milliseconds() < 800 {
		t.Errorf("the slots began at %v", starts)
	}
}

func TestAConfigWithoutClientsRunsBoneyAlone(t *testing.T) {
	f := newFolder(t, map[string]string{"config": strings.Replace(twoSlots, "P 5 client script\n", "", 1)})
	f.run(0, "run", "config")
	if run := f.report().Scenarios[0].Run; len(run.Processes) != 1 || run.Leaders[1] != "2" || run.Leaders[2] != "3" {
		t.Errorf("%d processes elected %v", len(run.Processes), run.Leaders)
	}
}

func TestTheCoursesOwnConfigsPass(t *testing.T) {
	configs, _ := filepath.Glob(filepath.Join(courseFiles(t), "boney", "[es][va][am]*", "config*"))
	if len(configs) != 10 {
		t.Fatalf("found %q", configs)
	}
	for _, config := range configs {
		t.Run(filepath.Base(config), func(t *testing.T) {
			t.Parallel()
			newFolder(t, nil).run(0, "run", config).says("1 passed")
		})
	}
}
