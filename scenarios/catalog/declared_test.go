package catalog

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/boneyard/boneyard/scenarios/internal/declared"
)

const counterProto = `syntax = "proto3";
service Counter { rpc Add(Number) returns (Number); rpc Get(Number) returns (Number); }
message Number { int32 n = 1; }`

func folderWith(t *testing.T, files map[string]string) string {
	dir, all := t.TempDir(), fstest.MapFS{}
	for name, text := range files {
		all[name] = &fstest.MapFile{Data: []byte(text)}
	}
	if err := os.CopyFS(dir, all); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAMistakeInAScriptIsFoundBeforeAnyRun(t *testing.T) {
	const yaml = `name: counter
proto: c.proto
script: c.star
model: script
operations:
  add: {call: Add, request: {n: "{amount}"}}
  get: {call: Get, reply: {sum: n}}
`
	const right = `def add(state, args):
    state["sum"] = state.get("sum", 0) + args["amount"]
def get(state):
    return {"sum": state.get("sum", 0)}
operation("add {amount}", add)
operation("get", get, results = ["sum"], read_only = True)
`
	for _, c := range []struct{ old, new, more, want string }{
		{"", "", "promise: eventual", "<nil>"},
		{`args["amount"]`, `args["amont"]`, "", `c.star:2: key "amont" not in dict`},
		{`{"sum": state`, `{"total": state`, "", `c.star:3: unknown result "total"`},
		{"    return {", "    state['reads'] = 1\n    return {", "", "c.star:3: the operation is read_only"},
		{`"add {amount}"`, `"Add {amount}"`, "", "c.star:5: the operation"},
		{"def get(", "def tik(servers):\n    pass\ndef get(", "", "c.star:3: nothing calls the function tik"},
		{"def get(", "def freeze(server):\n    pass\ndef get(", "", "freeze and unfreeze must be used together"},
		{`state.get("sum", 0) + args`, `2 * state.get("sum", 0) + args`, "promise: eventual", "a.yaml:8: a weak promise needs changes whose order does not matter"},
		{`state["sum"] =`, `state[1] =`, "", "c.star:1: only text can be a key"},
		{`{"sum": state.get("sum", 0)}`, "{}", "", "c.star:3: the function must return each of its results"},
		{`", add)`, `", add, draw = lambda: {"amout": 1})`, "", `c.star:5: unknown argument "amout"`},
		{`", add)`, `", add, draw = lambda: {"amount": -1})`, "", "drawn for add are never valid"},
		{"def get(", "def tick(a, b, c):\n    pass\ndef get(", "", "c.star:3: tick gets only 2 arguments"},
		{"def get(", "def tick(a):\n    a[0].call('Gte')\ndef get(", "", `c.star:4: unknown method "Gte"`},
		{"", "", "faults: [debug-freeze]", "a.yaml:8: debug-freeze needs a debug call"},
		{"", "", "config: x\nconfig_file: ../x", `a.yaml:9: "../x" cannot be the config's file`},
		{"", "", "roles: [{name: a, port: 80}]", "a.yaml:8: a server cannot listen on port 80"},
	} {
		dir := folderWith(t, map[string]string{"a.yaml": yaml + c.more, "c.proto": counterProto, "c.star": strings.Replace(right, c.old, c.new, 1)})
		_, err := declared.Load(filepath.Join(dir, "a.yaml"), findModel)
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v\nwant %s", err, c.want)
		}
	}
}

func TestADraftLoadsAndSaysWhatItLeavesOut(t *testing.T) {
	const store = "service S { rpc Put(Pair) returns (Done); rpc Get(Key) returns (Found); }\n"
	for definitions, want := range map[string]string{
		store + `message Pair { string key = 1; string value = 2; int32 ttl = 3; } message Key { string key = 1; }
		message Done { bool success = 1; string leader = 2; } message Found { bool found = 1; string value = 2; }`: "ask: leader|try_elsewhere: [not success]|value: value if found|Left out of the request: ttl",
		store + `message Pair { string key = 1; string value = 2; repeated int32 prev_clock = 3; } message Key { string key = 1; repeated int32 prev_clock = 2; }
		message Done { repeated int32 clock = 1; } message Found { string value = 1; repeated int32 clock = 2; }`: `promise: sessions|prev_clock: "{session}"|session: clock`,
		"service B { rpc Deposit(M) returns (M); rpc Balance(N) returns (M); } message N {} message M { int32 amount = 1; }": "model: bank|keys: [x]",
	} {
		files, err := Draft("draft", "", []string{filepath.Join(folderWith(t, map[string]string{"s.proto": `syntax = "proto3";` + definitions}), "s.proto")})
		if err == nil {
			_, err = declared.Load(filepath.Join(folderWith(t, files), "assignment.yaml"), findModel)
		}
		for part := range strings.SplitSeq(want, "|") {
			if err != nil || !strings.Contains(files["assignment.yaml"], part) {
				t.Errorf("%v, or no %q in:\n%s", err, part, files["assignment.yaml"])
			}
		}
	}
}
