package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/steps/convert"
)

func TestAFolderConvertsAtOnceAndNothingIsOverwrittenUnasked(t *testing.T) {
	f := newFolder(t, map[string]string{
		"old/2022/config": twoSlots, "old/2022/config.txt": twoSlots, "old/script": "D 1", "old/README.md": "P is for process",
		"old/broken": twoSlots + "Q", "old/logo.png": "\x89PNG\x00\x00", "new/2022/config.feature": "mine",
	})
	o := f.run(exitBadInput, "convert", "old", "--out", "new")
	o.complains(`old/broken:11: unknown command "Q"`, "new/2022/config.feature: the file exists", "--force")
	if o.stdout != "wrote new/2022/config_2.feature\n" || f.read("new/2022/config.feature") != "mine" {
		t.Errorf("got %s", o.stdout)
	}
	f.run(0, "convert", "old/2022", "--out", "new/2022", "--force")
	contains(t, f.read("new/2022/config.feature"), "the primaries are")
}

func TestAConfigRunsInEveryForm(t *testing.T) {
	f := newFolder(t, map[string]string{"config": twoSlots, "script": "D 2\nS 400000"})
	f.run(0, "convert", "config", "--to", "yaml", "--out", "x.yaml")
	f.run(0, "run", "x.yaml")
	f.run(0, "convert", "x.yaml", "--to", "config", "--out", "back")
	f.run(0, "run", "back/x.txt")
	f.write("c.feature", f.run(0, "convert", "config", "--checkpoint").stdout)
	f.run(0, "test", "c.feature", "--tags", "@checkpoint")
	f.write("x.yaml", strings.Replace(f.read("x.yaml"), "one_of: [6]", "one_of: [7]", 1))
	f.run(exitFail, "run", "x.yaml").says("gave balance 6, but 7 was expected")
}

func TestScriptsAreFoundWhereverCoursesKeepThem(t *testing.T) {
	for name, path := range map[string]string{
		"s": "a/b/s", "t": "a/t.txt", `..\u`: "a/u", `Demo\02\v`: "Demo/02/v", `C:\Users\me\My Script`: "a/b/my script.TXT", "w": "lib/deep/w.txt",
	} {
		f := newFolder(t, map[string]string{
			"a/b/config": strings.Replace(twoSlots, "client script", "client "+name, 1), path: "D 42", "a/b/v": "D 1", "stand-in": "D 2",
		})
		f.run(0, "convert", "a/b/config", "--scripts", "lib", "--script", "stand-in").says("deposit 42")
	}
	f := newFolder(t, map[string]string{"a/config": twoSlots, "stand-in": "D 2"})
	f.run(exitBadInput, "convert", "a/config").complains(`a/config:5: the script "script" was not found`, "also with .txt, in a, "+f.dir)
	o := f.run(0, "convert", "a/config", "--script", "stand-in")
	o.says("deposit 2")
	o.complains("so client 5 gets stand-in")
}

func TestLintExplainsTheSchedule(t *testing.T) {
	schedule := "S 5\nF 3 (1,F,NS) (2,N,NS)\nF 4 (1,N,NS) (2,N,S)\nF 5 (2,F,NS) (3,F,NS)\n"
	f := newFolder(t, map[string]string{"config": strings.Replace(twoSlots, "S 2\n", schedule, 1), "script": "R", "kv": "T () ()\nW 1"})
	f.run(0, "lint", ".").says("config: Boney Bank config: 4 servers, 1 client, 5 slots", "Slot 3: Boney has no majority",
		"Slot 4: bank servers 2 and 3 compete to become primary", "Slot 5: the bank has no majority (1 of 3 awake); bank server 2 is frozen but not suspected",
		"script: Boney Bank client script, 1 step", "kv: DADTKV client script, 2 steps")
}

func TestEveryRealCourseFileBehavesAsItsIndexSays(t *testing.T) {
	dir := courseFiles(t)
	index, err := os.ReadFile(filepath.Join(dir, "INDEX.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	standIns := map[string]string{"boney": "boney/sample/bank_client_script_sample.txt", "dadtkv": "dadtkv/sample/client-script-1"}
	for _, row := range strings.Split(strings.TrimSpace(string(index)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		path, kind, expect, traits := filepath.Join(dir, cells[0]), cells[1], cells[2], cells[3]
		source, problems := convert.Read(path, convert.Reading{Scripts: config.Scripts{StandIn: filepath.Join(dir, standIns[strings.Split(cells[0], "/")[0]])}})
		if source != nil && kind == "config" {
			if _, more := source.Write(convert.Feature, "x", convert.Labels{}); more != nil {
				t.Errorf("%s: %v", path, more)
			}
		}
		mustSpeak := expect != "accept" || strings.ContainsAny(traits, "!?")
		speaks := regexp.MustCompile(regexp.QuoteMeta(path) + `:\d+: `).MatchString(problems.Error())
		if expect != "either" && (source != nil) != (expect == "accept") || mustSpeak && !speaks {
			t.Errorf("%s: want %s with %s, got:\n%v", path, expect, traits, problems)
		}
	}
}

func TestEveryFeatureFromARealBoneyConfigPassesOnTheReference(t *testing.T) {
	runnertest.Long(t)
	dir := filepath.Join(courseFiles(t), "boney")
	f := newFolder(t, nil)
	written := f.run(0, "convert", dir, "--script", filepath.Join(dir, "sample", "bank_client_script_sample.txt"), "--out", "all").stdout
	if count := strings.Count(written, "wrote"); count < 50 {
		t.Fatalf("only %d features were written", count)
	}
	f.run(0, "test", "all")
}
