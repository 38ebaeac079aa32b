package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func courseExample(t *testing.T, name string) folder {
	return newFolder(t, filesIn(t, filepath.Join(runnertest.Root(t), "system/examples/courses", name)))
}

func TestEveryCourseExampleIsShortAndLoads(t *testing.T) {
	t.Parallel()
	for _, name := range strings.Fields("surfstore raft dadkvs tuplespaces distledger") {
		f := courseExample(t, name)
		f.run(0, "lint", "assignment.yaml")
		if lines := strings.Count(f.read("assignment.yaml")+f.read(name+".star")+f.read(name+".proto"), "\n"); lines > 150 {
			t.Errorf("%s has %d lines", name, lines)
		}
	}
}

func TestACourseExamplePassesItsCheckAndCatchesAPlantedBug(t *testing.T) {
	runnertest.Long(t)
	needSandbox(t)
	t.Parallel()
	for _, c := range []struct{ name, file, right, wrong, scenario, rule string }{
		{"surfstore", "server.py", "if term > self.term or len(log) > len(self.log):", "if len(log) == 1:", "made leader", "[linearizable]"},
		{"dadkvs", "server.py", "self.outcomes[request] = fresh", "self.outcomes[request] = True", "same time", "[linearizable]"},
		{"distledger", "src/main/java/Main.java", "seen.getValue() > clock", "-seen.getValue() > clock", "reads its own", "[read-your-writes]"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f, flags := courseExample(t, c.name), []string{"--assignment", "assignment.yaml", "--sandbox"}
			if c.name == "distledger" {
				_, missing := exec.LookPath("mvn")
				runnertest.Need(t, missing == nil, "Maven")
				// Java starts slowly, and these two use every hook.
				flags = append(flags, "--fetch", "--name", "told to freeze", "--name", c.scenario)
			}
			f.run(0, append([]string{"vet"}, flags...)...).says("A server that stores nothing: 0 of", "unfreeze: ", "SOUND  The solution")
			f.write(c.file, strings.Replace(f.read(c.file), c.right, c.wrong, 1))
			f.run(exitFail, append([]string{"test", "--name", c.scenario}, flags...)...).says(c.rule)
		})
	}
}

func TestAFixedPortNeedsNoSandboxAndIsNoZeroWithoutNetworks(t *testing.T) {
	needSandbox(t)
	t.Parallel()
	f := hubFolder(t, hubStore+"roles: [{name: server, port: 8080}]")
	f.write("base.yaml", hubStore+"addresses: base-port")
	// The first gives an ordinary user's rights, and the second none to make a namespace.
	const plain, confined = "bwrap --dev-bind / / --unshare-user --uid 1000 --cap-drop ALL ", "--disable-userns "
	const test = "boneyard test --submission forward --name 'Every operation' --assignment "
	for line, want := range map[string]string{
		plain + test + "a.yaml":               "Score: 1 of 1",
		plain + confined + test + "a.yaml":    "No score",
		plain + confined + test + "base.yaml": "1 scenario may end differently",
	} {
		output, _ := f.shell(line)
		contains(t, output, want)
	}
}

const hubScript = `def send(client, text):
    return client.call("Do", {"value": text}, metadata = {"trace": client.id})["value"]

def put(client, args):
    send(client, "print client %d, call %d" % (client.id, len(client.memory)))
    client.memory[args["value"]] = True
    send(client, "set %s %s" % (args["key"], args["value"]))

def get(client, args):
    value = send(client, "get " + args["key"])
    if value == "13":
        client.wrong("13 is unlucky")
    return {"value": 1 // (int(value) - 14) * 0 + int(value) if value else None}

def client_id(name, place):
    return 40 + place

def ready(server):
    return server.call("Do", {"value": "print ready?"}, expect = ["any"]) != None

def setup(servers):
    servers[0].call("Do", {"value": "print set up with %d" % len(servers)})
`

func TestAScriptMakesTheCallsAndItsMistakeIsNoZero(t *testing.T) {
	t.Parallel()
	f := hubFolder(t, `{name: hub, proto: hub.proto, script: hub.star, model: key-value, due: {of: all}, start: in-order, config: "for {id}", config_file: etc/my.conf,
  operations: {put: {function: put}, get: {function: get}}}`)
	f.write("hub.star", hubScript)
	f.write("s/etc/My.conf", "of its author")
	f.write("s/etc/other", "kept")
	f.write("s/run.sh", `echo "$(cat etc/My.conf) $(cat etc/other)"; exec `+executables.Build(t, "./internal/hub")+` forward "$@"`)
	f.write("m.yaml", "run: {server: [sh, run.sh, '{id}', '{port}', '{addresses}']}")
	play := func(status int, value string) outcome {
		f.write("f.feature", "Feature: F\nScenario: S\nGiven 2 servers\nWhen in slot 1 client A puts x = 1 at 1\nAnd in slot 1 client A puts x = "+value+" at 1\nThen no rule is broken")
		return f.judge(status, "test", "s", "f.feature", "--manifest", "m.yaml")
	}
	play(0, "2")
	contains(t, f.read("boneyard-report/report.json"), "for 1 kept", "for 2 kept", "ready?", "set up with 2", "client 41, call 1")
	play(exitFail, "13").says("[contract]", "13 is unlucky")
	play(exitIncomplete, "14").says("hub.star:13: floored division by zero")
}

func TestVetSaysWhatAnAssignmentMissesAndGradeWarnsUntilItPasses(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	const weak = "Feature: F\nScenario: Alone\nGiven 1 server\nWhen in slot 1 client A puts x = 1\nAnd in slot 1 client A gets x\nThen no rule is broken\n"
	needSandbox(t)
	f := hubFolder(t, strings.Replace(hubStore, "faults: [freeze]", "faults: [restart]", 1))
	f.write("weak.feature", weak)
	f.judge(exitFail, "vet", "forward", "weak.feature").says("A server that stores nothing: 0 of 1", "get: 1 answered, always with value 1",
		"UNSOUND  A server that replicates nothing gets full marks", "UNSOUND  A server that forgets on a restart gets full marks")
	f.judge(exitFail, "vet", "forward", "--name", "All servers are killed").says("A server that forgets on a restart: 0 of 2", "The solution does not get full marks")

	f.write("a.yaml", hubStore)
	warns := func() bool {
		return strings.Contains(f.run(0, "grade", "forward", "--assignment", "a.yaml", "--list").stderr, "has not passed its check")
	}
	f.judge(0, "vet", "forward", "--name", "Every operation")
	before := warns()
	f.write("two.feature", strings.NewReplacer("1 server", "2 servers", "x = 1", "x = 1 at 1", "gets x", "gets x at 2").Replace(weak))
	f.judge(0, "vet", "forward", "two.feature")
	after := warns()
	f.write("hub.proto", hubProto+"message More {}")
	if !before || after || !warns() {
		t.Errorf("grade warned before the check: %v, after it: %v, and after a change: %v", before, after, warns())
	}
}

func TestAWrongGuessAtAProtoIsIncompleteUntilStaffConfirmIt(t *testing.T) {
	t.Parallel()
	f := hubFolder(t, strings.ReplaceAll(hubStore, "call: Do", "call: DoIt"))
	f.write("hub.proto", strings.NewReplacer("Hub", "Course", "rpc Do", "rpc DoIt").Replace(hubProto))
	f.write("local/own.proto", hubProto)
	f.judge(exitIncomplete, "test", "local", "--name", "Every operation").says("[calls]", "Course.DoIt")
	for mode, status := range map[string]int{"forward": 0, "local": exitFail} {
		f.write(mode+"/own.proto", hubProto)
		f.write(mode+"/submission.yaml", f.read(mode+"/submission.yaml")+"\ncalls: {Course.DoIt: {call: Hub.Do}}")
		f.judge(status, "test", mode, "--name", "Every operation")
	}

	// Here only the service has another name, and the calm start bears the guess out.
	f = hubFolder(t, hubStore)
	f.write("hub.proto", strings.Replace(hubProto, "Hub", "Course", 1))
	f.write("forward/own.proto", hubProto)
	f.judge(0, "test", "forward", "--name", "Every operation")
	contains(t, f.read("boneyard-report/calls.yaml"), "Course.Do:", "call: Hub.Do")
}

func TestTheJavaSkeletonsBuildAndStartAndEarnNothing(t *testing.T) {
	runnertest.Long(t)
	_, missing := exec.LookPath("mvn")
	runnertest.Need(t, missing == nil, "Maven")
	t.Parallel()
	f := hubFolder(t, hubStore)
	f.run(0, "init", "java", "bank")
	f.run(exitFail, "test", "--submission", "bank", "--name", "Deposit, withdraw and read").says("ended the call with Unimplemented")
	f.run(0, "init", "java", "own", "--assignment", "a.yaml")
	f.judge(exitFail, "test", "own", "--name", "Every operation").says("does not implement Hub.Do")
}
