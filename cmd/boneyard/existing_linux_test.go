package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const calmBank = `Feature: Bank
  Scenario: Calm
    Given 3 Boney servers and 3 bank servers
    When in slot 1 client 7 deposits 60
    And in slot 2 client 8 withdraws 45
    Then the final balance is 15
    And the primary of slot 2 is 4
`

// windowsLauncher starts each server in another way, and gives them what only it knows.
const windowsLauncher = `#!/bin/sh
start=$(date -d '+100 seconds' +%H:%M:%S) && server='..\..\..\..\server\BIN\Server.exe'
"$server" 1 $start secret &
cmd.exe /k start "Boney 2" "$server" 2 $start secret
printf '%s\r\n' "start \"Boney 3\" \"$server\" 3 $start secret" | cmd.exe
gnome-terminal -- bash -c "../../../../Server/bin/Server 4 $start secret; exec bash"
kgx -e "../../../../Server/bin/Server 5 $start secret"
dotnet run --no-build --project ../../../../Server -- 6 $start secret
read -r key
`

// existingBank is the reference in the shape of a project from Windows.
func existingBank(t *testing.T, server string) folder {
	contract, err := os.ReadFile(filepath.Join(runnertest.Root(t), "system/api/boneybank.proto"))
	if err != nil {
		t.Fatal(err)
	}
	f := newFolder(t, map[string]string{
		"f.feature": calmBank, "s/Protos/Bank.proto": string(contract), "s/Settings/course.txt": "",
		"s/Launcher/bin/Debug/net6.0/Launcher": windowsLauncher, "s/Server/source.sh": "#!/bin/sh\n" + server,
		"s/submission.yaml": `build: [sh, -c, 'mkdir -p Server/bin/Debug && cp server\\SOURCE.sh Server/bin/Server && chmod +x Server/bin/Server Launcher/bin/*/*/* && cp Server/bin/Server Server/bin/Debug']
launcher: [./Launcher]
console: {config: Settings/course.txt, workdir: Launcher/bin/Debug/net6.0, slot_ms: 1000, startup_ms: 1500}
`})
	return f
}

func TestALaunchersServersAreCalledThroughTheirOwnProto(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	f := existingBank(t, `[ "$3" = secret ] && exec `+executables.Boneyard(t)+` node "$1" '..\..\..\..\settings\Course.TXT' --start "$2"`)
	f.run(0, "test", "f.feature", "--submission", "s").says("Score: 1 of 1", "calls.yaml")
	contains(t, f.read("boneyard-report/calls.yaml"), "Deposit", "{amount}")
	if f.report().Scenarios[0].Steps[4].Verdict != scenarios.Pass {
		t.Errorf("the primary was not judged: %+v", f.report().Scenarios[0].Steps)
	}
}

func TestWhatTheMachineLacksIsNoZero(t *testing.T) {
	t.Parallel()
	for printed, want := range map[string]string{
		"Unhandled exception. System.PlatformNotSupportedException: Operation is not supported": "works only on Windows",
		"You must install or update .NET to run this application.":                              "runtime that it needs is missing",
	} {
		f := existingBank(t, "echo '"+printed+"'; exit 150")
		f.run(exitIncomplete, "test", "f.feature", "--submission", "s").says(want, "No score")
	}
}

func TestAWrongGuessIsNoZero(t *testing.T) {
	t.Parallel()
	f := existingBank(t, "exit 1")
	f.write("s/submission.yaml", f.read("s/submission.yaml")+"calls:\n  deposit: {call: PutMoney}\n")
	f.run(exitIncomplete, "test", "f.feature", "--submission", "s").says("submission.yaml:5", "PutMoney")
}

// standIn zips a project of system/examples/existing into the folder class.
func standIn(t *testing.T, name string) folder {
	needSandbox(t)
	f, examples := newFolder(t, nil), filepath.Join(runnertest.Root(t), "system/examples/existing")
	folders := map[string]string{name: name}
	if strings.HasPrefix(name, "csharp") {
		_, err := exec.LookPath("dotnet")
		runnertest.Need(t, err == nil, "the .NET SDK")
		folders[name+"/Grpc"] = "csharp-grpc"
	} else {
		runnertest.Need(t, exec.Command("/usr/bin/python3", "-c", "import grpc, grpc_tools").Run() == nil, "Python with grpcio-tools")
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for place, source := range folders {
		for _, file := range must(textfile.Find(filepath.Join(examples, source), func(string) bool { return true })) {
			inner := must(filepath.Rel(filepath.Join(examples, source), file))
			must(must(archive.Create(path.Join(place, inner))).Write(must(os.ReadFile(file))))
		}
	}
	must(0, archive.Close())
	f.write("class/group.zip", packed.String())
	f.write("bug.diff", string(must(os.ReadFile(filepath.Join(examples, name+".bug.diff")))))
	return f
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestADraftIsKeptUntilStaffEditIt(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{
		"f.feature": calmBank, "class/group/Start/launcher.sh": "cmd.exe /c none", "class/group/bank.proto": `syntax = "proto3"; message M {} service S { rpc Ping(M) returns (M); }`,
	})
	const draft = "out/group/submission.yaml"
	grade := []string{"grade", "class", "--features", "f.feature", "--out", "out", "--no-sandbox", "--console"}
	f.run(exitIncomplete, grade...).says("The launcher is Start/launcher.sh", "method for deposit")
	contains(t, f.read(draft), `launcher: ["sh","Start/launcher.sh"]`)

	f.write("class/group/Start/puppet.sh", "cmd.exe /c none")
	must(0, os.Remove(filepath.Join(f.dir, "class/group/Start/launcher.sh")))
	f.run(exitIncomplete, grade...)
	edited := f.read(draft) + "calls: {deposit: {call: Pong}}\n"
	contains(t, edited, "puppet.sh")

	f.write(draft, edited)
	f.write("class/group.patch", "--- a/bank.proto\n+++ b/bank.proto\n@@ -0,0 +1 @@\n+// <b>by staff</b>\n")
	out := f.run(exitIncomplete, grade...)
	out.says("Staff have written or corrected", "do not fit the .proto files", "Staff's patch was applied")
	contains(t, f.read("out/group/index.html"), "// &lt;b&gt;by staff")
	if f.read(draft) != edited || strings.Contains(f.read("class/group/bank.proto"), "staff") || strings.Contains(out.stderr, "not graded") {
		t.Errorf("staff's or the student's files were touched, or the patch was taken for a submission:\n%s%s", f.read(draft), out.stderr)
	}
}

func TestStandInsAreGradedFromAZipAndTheirBugsAreCaught(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	const failsOver, conflicts = "A frozen primary is replaced and no money", "want the same keys in different orders"
	for name, c := range map[string]struct{ assignment, scenario string }{
		"python-bank": {"boneybank", failsOver}, "csharp-bank": {"boneybank", failsOver},
		"python-store": {"dadtkv", conflicts}, "csharp-store": {"dadtkv", conflicts},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := standIn(t, name)
			grade := []string{"grade", "class", "--console", "--assignment", c.assignment, "--name", c.scenario, "--out", "out", "--env", "PATH=/usr/bin:" + os.Getenv("PATH")}
			verdict := func() scenarios.Verdict {
				var report scenarios.Report
				must(0, json.Unmarshal([]byte(f.read("out/group/report.json")), &report))
				return report.Verdict
			}
			right := f.run(0, grade...)
			if verdict() != scenarios.Pass {
				t.Errorf("the right one: %s", right.stdout)
			}
			f.write("class/group.diff", f.read("bug.diff"))
			wrong := f.run(0, grade...)
			if verdict() != scenarios.Fail {
				t.Errorf("with its bug: %s", wrong.stdout)
			}
		})
	}
}
