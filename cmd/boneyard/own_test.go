package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const (
	hubProto = `syntax = "proto3";
import "google/protobuf/wrappers.proto";
service Hub { rpc Do(google.protobuf.StringValue) returns (google.protobuf.StringValue); }
`
	hubStore = `name: hub
proto: hub.proto
model: key-value
operations:
  put: {call: Do, request: {value: "set {key} {value}"}}
  get: {call: Do, request: {value: "get {key}"}, reply: {value: value}}
faults: [freeze]
due: {of: all}
`
)

// hubFolder has an assignment, and a submission for each of the hub's modes.
func hubFolder(t *testing.T, yaml string) folder {
	f := newFolder(t, map[string]string{"hub.proto": hubProto, "a.yaml": yaml})
	for _, mode := range []string{"forward", "refuse", "local"} {
		f.write(mode+"/submission.yaml", fmt.Sprintf("run: {server: [%q, %s, '{id}', '{port}', '{addresses}']}", executables.Build(t, "./internal/hub"), mode))
	}
	return f
}

func (f folder) judge(status int, command, submission string, more ...string) outcome {
	f.Helper()
	return f.run(status, append([]string{command, "--assignment", "a.yaml", "--submission", submission}, more...)...)
}

func TestEachKindOfAssignmentPassesARightServiceAndFailsAWrongOne(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	withIDs := strings.Replace(hubStore, "{key} {value}", "{key} {value} {request_id}", 1)
	const refusals = "errors: {try_elsewhere: [UNAVAILABLE: not the leader]}\n"
	for name, c := range map[string]struct{ yaml, right, rule string }{
		"one":      {hubStore, "forward", "[linearizable]"},
		"leader":   {hubStore + refusals + "clients: {ask: leader}\naddresses: base-port", "refuse", "[linearizable]"},
		"resend":   {withIDs + "clients: {resend: true}", "forward", "[linearizable]"},
		"all":      {withIDs + refusals + "clients: {ask: all}", "refuse", ""},
		"sessions": {hubStore + "promise: sessions", "forward", "[read-your-writes]"},
		"a multiset": {`{name: hub, proto: hub.proto, model: multiset, faults: [], due: {of: all, within: 1s}, clients: {resend: true}, operations: {
  put: {call: Do, request: {value: "set {value} {value} {request_id}"}},
  take: {call: Do, request: {value: "take {pattern} - {request_id}"}, reply: {value: value}}}}`, "forward", "[due]"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := hubFolder(t, c.yaml)
			f.judge(0, "test", c.right, "--jobs", "4")
			if c.rule != "" {
				f.judge(exitFail, "test", "local", "--name", "Every operation").says(c.rule)
			}
		})
	}
}

func TestExploreRunAndCheckTakeAnAssignmentsFile(t *testing.T) {
	t.Parallel()
	f := hubFolder(t, hubStore)
	f.judge(exitFail, "explore", "local", "--seed", "2", "--runs", "1").says("Shrunk to 1 slot and 1 operation")
	f.judge(0, "explore", "forward", "--seed", "1", "--runs", "4")
	f.run(0, "convert", "--assignment", "a.yaml", "boneyard-report/found-from-seed-2.feature", "--to", "yaml", "--out", "s.yaml")
	for submission, status := range map[string]int{"forward": 0, "local": exitFail} {
		f.judge(status, "run", submission, "s.yaml")
		f.run(status, "check", "--assignment", "a.yaml", "boneyard-report/history.jsonl")
	}
	f.run(0, "steps", "--assignment", "a.yaml").says("in slot 1 client 7 puts x = 101")
	f.run(0, "lint", ".").says("the assignment hub", "hub yaml")
	f.run(exitBadInput, "test", "--assignment", "a.yaml").complains("hub has no reference")
}

func TestLaunchPlaceholdersAndDebugCallsReachTheServers(t *testing.T) {
	t.Parallel()
	f := hubFolder(t, hubStore+`addresses: base-port
lists: {names: {each: "s{id}", join: " ", others: true}}
config: "{index} of {count}"
debug:
  freeze: {call: Do, request: {value: print freeze}}
  unfreeze: {call: Do, request: {value: print unfreeze}}
  slow: {call: Do, request: {value: print slow}}
  unslow: {call: Do, request: {value: print unslow}}
  set_leader: {call: Do, request: {value: "print leader {leader} {is_leader}"}}
`)
	f.write("s/run.sh", `echo "$(cat $3), $# arguments, $4"; exec `+executables.Build(t, "./internal/hub")+` forward $1 $(($2 + $1)) 127.0.0.1:$(($2 + 1))`)
	f.write("s/submission.yaml", "run: {server: [sh, run.sh, '{id}', '{base_port}', '{config}', '{names}']}")
	f.write("f.feature", `Feature: F
  Scenario: S
    Given 3 servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 2      | 1         |
    When in slot 1 client A puts x = 1 at 2
    And in slot 1 server 2 is slow
    And in slot 2 client A gets x at 3
    Then client A sees:
      | # | value |
      | 2 | 1     |
`)
	f.judge(0, "test", "s", "f.feature")
	var printed []string
	for _, line := range f.report().Scenarios[0].Run.Processes[1].Output {
		printed = append(printed, line.Text)
	}
	const want = "1 of 3, 5 arguments, s1; leader 1 false; slow; unslow; leader 2 true; freeze; unfreeze; leader 1 false"
	if strings.Join(printed, "; ") != want {
		t.Errorf("got %q", printed)
	}
}

func TestAMistakeInAnAssignmentIsReportedAtItsLineWithWhatExists(t *testing.T) {
	for _, c := range [][4]string{
		{"put: {call: Do", "put: {call: Put", "a.yaml:5: unknown method", "Hub.Do"},
		{`{value: "get`, `{text: "get`, `a.yaml:6: unknown field of StringValue "text"`, "Known: value"},
		{"{value: value}", "{value: result}", "a.yaml:6: unknown field", "Known: value"},
		{"{value: value}", "{values: value}", "a.yaml:6: unknown result of get", "value, version"},
		{", reply: {value: value}", "", "a.yaml:6: get reads nothing", "add reply"},
		{"set {key} {value}", "set {key} {val}", "a.yaml:5: unknown placeholder", "request_id"},
		{"set {key} {value}", "set {key}", "a.yaml:5: put does not send {value}", "{value}"},
		{"put:", "write:", "a.yaml:5: unknown operation", "get {key}; swap"},
		{"key-value", "kv", "a.yaml:3: unknown model", "multiset"},
		{"hub.proto", "other.proto", "a.yaml:2: cannot read", "folder"},
		{"name: hub", "name: chimera", "called chimera already", "another name"},
		{"[freeze]", "[freeze, flood]", "a.yaml:7: unknown fault", "restart"},
		{"of: all", "within: 10", "a.yaml:8:", "10s"},
		{"due: {of: all}", "clients: {ask: all}", "a.yaml:5: put may arrive more than once", "{request_id}"},
		{"due: {of: all}", "errors: {unknown: [UNAVAILABL]}", "a.yaml:8: unknown status code", `"UNAVAILABLE"`},
		{"due: {of: all}", "config: '{peer_port}'", "a.yaml:8: unknown placeholder", "addresses"},
		{"due: {of: all}", "debug: {freeze: {call: Do}}", "a.yaml:8: freeze and unfreeze", "add"},
		{"due: {of: all}", "roles: [{name: s, count: 0}]", "a.yaml:8: a count", "count: 3"},
	} {
		f := newFolder(t, map[string]string{"hub.proto": hubProto, "a.yaml": strings.Replace(hubStore, c[0], c[1], 1)})
		f.run(exitBadInput, "lint", "a.yaml").complains(c[2], c[3])
	}
	f := newFolder(t, map[string]string{"hub.proto": strings.Replace(hubProto, "Do(google.", "Do(", 1) + "message", "a.yaml": hubStore})
	f.run(exitBadInput, "lint", "a.yaml").complains("hub.proto:4:")
}

func blocksOf(t *testing.T, page, language string) (found []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(manual(t).read(page), -1) {
		found = append(found, match[1])
	}
	return found
}

func TestTheManualsAssignmentIsDraftedLintedAndScaffolded(t *testing.T) {
	const page = "docs/own-assignment.md"
	yaml := blocksOf(t, page, "yaml")
	f := newFolder(t, map[string]string{
		"s/store.proto": blocksOf(t, page, "proto")[0], "s/assignment.yaml": yaml[0], "s/submission.yaml": yaml[1], "s/a.feature": blocksOf(t, page, "gherkin")[0],
	})
	if warnings := f.run(0, "lint", "s").stderr; warnings != "" {
		t.Error(warnings)
	}
	f.run(0, "init", "assignment", "draft", "--proto", "s/store.proto")
	contains(t, f.read("draft/assignment.yaml"), "model: key-value", "call: Store.Write", `request: {key: "{key}", value: "{value}"}`)
	f.run(0, "init", "course", "draft", "--assignment", "draft/assignment.yaml")
	if warnings := f.run(0, "lint", "draft").stderr; warnings != "" {
		t.Error(warnings)
	}
	f.run(0, "init", "go", "skeleton", "--assignment", "s/assignment.yaml")
	root := manual(t)
	f.write("skeleton/go.sum", root.read("go.sum"))
	f.write("skeleton/go.mod", strings.Replace(root.read("go.mod"), "github.com/boneyard/boneyard", "submission", 1))
	f.run(exitFail, "test", "--assignment", "s/assignment.yaml", "--submission", "skeleton", "--name", "Every operation", "--jobs", "1").says("does not implement Store.Read")
}

func TestAModelInAModuleOfItsOwnGradesAService(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	f := hubFolder(t, `name: hub
proto: hub.proto
model: rooms
due: {of: all}
operations:
  book: {call: Do, request: {value: "claim {room} {value}"}, reply: {ok: not value}}
  cancel: {call: Do, request: {value: "clear {room}"}}
  show: {call: Do, request: {value: "get {room}"}, reply: {value: value}}
`)
	source := blocksOf(t, "docs/extending.md", "go")[0]
	if strings.Count(source, "\n") > 100 || strings.Count(source, "boneyard") != 1 {
		t.Error("the model should take at most 100 lines and one import")
	}
	buildCourse(f, source)
	for submission, want := range map[string]string{"forward": "Score: 2 of 2", "local": "[linearizable]"} {
		output, _ := f.shell("./course test --assignment a.yaml --tags @calm --submission " + submission)
		contains(t, output, want)
	}
}

// buildCourse makes the program "course", in a module that has this one only as a dependency.
func makeModule(f folder) {
	const module = "github.com/boneyard/boneyard"
	root := folder{T: f.T, dir: runnertest.Root(f.T)}
	f.write("go.sum", root.read("go.sum"))
	f.write("go.mod", strings.Replace(root.read("go.mod"), module, "course", 1)+fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, root.dir))
}

func buildCourse(f folder, source string) {
	makeModule(f)
	f.write("main.go", source)
	build := exec.Command("go", "build", "-race=false", "-o", "course")
	build.Dir = f.dir
	output, err := build.CombinedOutput()
	if err != nil {
		f.Fatal(err, string(output))
	}
}

func TestTheLedgerExampleIsDraftedPassesAndFailsWithABug(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	runnertest.Need(t, exec.Command("/usr/bin/python3", "-c", "import grpc, grpc_tools").Run() == nil, "Python with grpcio and grpcio-tools")
	f := newFolder(t, nil)
	err := os.CopyFS(f.dir, os.DirFS(filepath.Join(runnertest.Root(t), "system", "examples", "python-ledger")))
	if err != nil {
		t.Fatal(err)
	}
	f.run(0, "init", "assignment", "draft", "--proto", "ledger.proto")
	contains(t, f.read("draft/assignment.yaml"), "model: bank", `payer: "{from}"`, "ok: status = OK", "try_elsewhere: [status = NOT_LEADER]", "ask: leader")
	f.write("forgetful.yaml", strings.Replace(f.read("assignment.yaml"), "status = NOT_LEADER", "", 1))
	f.run(exitBadInput, "lint", "forgetful.yaml").complains("NOT_LEADER would be read as an answer")
	f.run(0, "test", "--assignment", "assignment.yaml", "--jobs", "4")
	f.write("server.py", strings.Replace(f.read("server.py"), "if command.request_id not in self.receipts:", "if True:", 1))
	f.run(exitFail, "test", "--assignment", "assignment.yaml", "--tags", "@retries").says("[linearizable]")
}

func TestEtcdPassesAndItsStaleReadsFail(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	_, err := exec.LookPath("etcd")
	runnertest.Need(t, err == nil, "etcd")
	f, example := newFolder(t, nil), folder{T: t, dir: filepath.Join(runnertest.Root(t), "system", "examples", "etcd")}
	for _, name := range []string{"etcd.proto", "assignment.yaml", "submission.yaml"} {
		f.write(name, example.read(name))
	}
	if strings.Count(f.read("assignment.yaml")+f.read("submission.yaml"), "\n") > 80 {
		t.Error("the example should take at most 80 lines of YAML")
	}
	f.run(0, "test", "--assignment", "assignment.yaml", "--jobs", "4")
	f.write("stale.yaml", strings.Replace(f.read("assignment.yaml"), "serializable: false", "serializable: true", 1))
	f.run(exitFail, "test", "--assignment", "stale.yaml", "--name", "cut off in turn").says("[linearizable]")
}
