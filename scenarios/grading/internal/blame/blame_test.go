package blame

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

func TestWhoseDoingAFailedStartIs(t *testing.T) {
	cell, elsewhere := archivetest.Files{"work/run.py": "", "work/server": ""}.Folder(t), archivetest.Files{"lib.jar": ""}.Folder(t)
	scene := Scene{Cell: cell, Dir: tree.At(filepath.Join(cell, "work")), Shows: func(path string) bool { return strings.HasPrefix(path, "/usr") }}
	for output, want := range map[string]string{
		"prlimit: failed to execute nosuchgo: No such file or directory": "The program nosuchgo is missing",
		"build.sh: 2: nosuchmvn: not found":                              "The program nosuchmvn is missing",
		"/usr/bin/env: ‘nosuchnode’: No such file or directory":          "The program nosuchnode is missing",
		"prlimit: failed to execute ./run.py: No such file or directory": "The program that runs ./run.py",
		"Error: Unable to access jarfile " + elsewhere + "/lib.jar":      "does not show",
		"ModuleNotFoundError: No module named 'grpc'":                    "A library is missing",
		"Error: Cannot find module '@grpc/grpc-js'":                      "A library is missing",
		`go: x@v1: Get "https://x": dial tcp: lookup x`:                  "needs the network",
		"error NU1301: Unable to load the service index":                 "needs the network",
		"write /tmp/go-build1/b2/_pkg_.a: no space left on device":       "A disk was full",
		"make: *** [Makefile:2: all] Killed":                             "killed from outside",
		"The build failed: exit status 127.":                             "did not say which",
		"/usr/bin/ld: cannot find -lgrpc":                                "seems to be missing",
		"compile: signal: killed":                                        "killed from outside",
		"go: go.mod requires go >= 1.99":                                 "toolchain does not fit",

		"./main.go:3:1: syntax error: unexpected }":                        "",
		"prlimit: failed to execute ./bin/bank: No such file or directory": "",
		"sh: 1: server: not found":                                         "",
		"Error: Cannot find module './peer'":                               "",
		"ModuleNotFoundError: No module named 'bank_pb2'":                  "",
		"open /no/such/config.txt: no such file or directory":              "",
		"panic: dial tcp 127.0.0.1:4: connection refused":                  "",
		"KeyError: account not found":                                      "",
	} {
		result := scenarios.Result{Findings: []scenarios.Finding{{Verdict: scenarios.Fail, Rule: "start", Detail: "last output:\n  | " + output}}}
		result.Conclude()
		scene.Examine(&result)
		if first := result.Findings[0]; (result.Verdict == scenarios.Error) != (want != "") || !strings.Contains(first.Message, want) || want != "" && first.Hint == "" {
			t.Errorf("%s: got %s, %+v", output, result.Verdict, first)
		}
	}
}

func TestAServerThatRunsOnIsExcusedOnlyByWhatNoScenarioCauses(t *testing.T) {
	for output, want := range map[string]scenarios.Verdict{"OSError: No space left on device": scenarios.Error, "peer 2: permission denied": scenarios.Fail} {
		result := scenarios.Result{
			Findings: []scenarios.Finding{scenarios.Failf("due", "No answer came.")},
			Run:      &scenarios.Run{History: &scenarios.History{Processes: []scenarios.Process{{Output: []scenarios.Line{{Text: output}}}}}},
		}
		result.Conclude()
		Scene{Cell: t.TempDir()}.Examine(&result)
		if result.Verdict != want {
			t.Errorf("%s: got %s", output, result.Verdict)
		}
	}
}

func TestAHiddenPathThatOnlyTheCommandsNameIsFound(t *testing.T) {
	jar := filepath.Join(archivetest.Files{"lib.jar": ""}.Folder(t), "lib.jar")
	scene := Scene{Cell: t.TempDir(), Shows: func(string) bool { return false }, Commands: "java -cp .:" + jar + " Main"}
	result := scenarios.Result{Findings: []scenarios.Finding{scenarios.Failf("start", "Could not find or load main class Main")}}
	result.Conclude()
	scene.Examine(&result)
	if !strings.Contains(result.Findings[0].Message, jar) {
		t.Errorf("got %+v", result.Findings)
	}
}

func TestNoHintExposesAWholeHome(t *testing.T) {
	t.Setenv("HOME", "/home/staff")
	for program, want := range map[string]string{"/home/staff/bin/node": "/home/staff/bin", "/srv/jdk/bin/java": "/srv/jdk", "/srv/dotnet/dotnet": "/srv/dotnet"} {
		if got := installation(program); got != want {
			t.Errorf("%s gave %s", program, got)
		}
	}
}
