package toolchain

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

func folderWith(t *testing.T, files map[string]string) tree.Path {
	dir := tree.At(t.TempDir())
	for name, text := range files {
		err := dir.Join(name).Write(text)
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func confined(dir tree.Path) Site {
	never := func(string) bool { return false }
	return Site{Dir: dir, Sandbox: &Sandbox{Shows: func(path string) bool { return strings.HasPrefix(path, "/usr") }, IsCourses: never}}
}

func printing(kind evidence.Kind, slot int, lines ...scenarios.Line) *evidence.Halt {
	return &evidence.Halt{Kind: kind, Slot: slot, Process: &evidence.Process{Output: lines}}
}

// said is the message of a halt's sign, or "".
func (s Site) said(t *testing.T, halt *evidence.Halt) string {
	found := s.SignOf(halt)
	if found == nil {
		return ""
	}
	message, _, hint := s.Explain(*found)
	if hint == "" {
		t.Errorf("%q has no hint", message)
	}
	return message
}

func TestWhatAFailedStartMayLack(t *testing.T) {
	site, elsewhere := confined(folderWith(t, map[string]string{"run.py": "", "server": ""})), folderWith(t, map[string]string{"lib.jar": ""}).String()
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
		"/usr/bin/ld: cannot find -lgrpc":                                "seems to be missing",
		"compile: signal: killed":                                        "killed from outside",
		"go: go.mod requires go >= 1.99":                                 "toolchain does not fit",
		"protoc-gen-pyi: program not found or is not executable":         "toolchain does not fit",

		"./main.go:3:1: syntax error: unexpected }":                        "",
		"prlimit: failed to execute ./bin/bank: No such file or directory": "",
		"sh: 1: server: not found":                                         "",
		"Error: Cannot find module './peer'":                               "",
		"ModuleNotFoundError: No module named 'bank_pb2'":                  "",
		"open /no/such/config.txt: no such file or directory":              "",
		"panic: dial tcp 127.0.0.1:4: connection refused":                  "",
		"KeyError: account not found":                                      "",
		"System.PlatformNotSupportedException":                             "",
	} {
		got := site.said(t, printing(evidence.EndedEarly, 0, scenarios.Line{Text: output}))
		if (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s: got %q", output, got)
		}
	}
}

func TestALineCountsOnlyIfItsProcessFailedThen(t *testing.T) {
	site, line := confined(tree.At(t.TempDir())), scenarios.Line{Slot: 1, Text: "No module named 'quickloop'"}
	for halt, want := range map[*evidence.Halt]bool{
		printing(evidence.Ended, 1, line): true, printing(evidence.Ended, 2, line): false, printing(evidence.Unresponsive, 1, line): false, nil: false,
	} {
		if (site.said(t, halt) != "") != want {
			t.Errorf("%+v: got %q", halt, site.said(t, halt))
		}
	}
}

func TestCircumstancesAreSignsToo(t *testing.T) {
	dir, jar := tree.At(t.TempDir()), folderWith(t, map[string]string{"lib.jar": ""}).Join("lib.jar").String()
	withJar := confined(dir)
	withJar.Commands = [][]string{{"java", "-cp", ".:" + jar, "Main"}}
	for want, site := range map[string]Site{
		jar:                    withJar,
		"could not be fetched": {Dir: dir, FetchFailure: "no network"},
		"is a guess":           {Dir: dir, Drafted: true},
		"no seccomp":           {Dir: dir, FromWindows: true, WindowsPaths: errors.New("no seccomp")},
	} {
		got := site.said(t, printing(evidence.BuildFailed, 0))
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	got := Site{Dir: dir, Drafted: true}.said(t, printing(evidence.BuildFailed, 0, scenarios.Line{Text: "A.cs(1,1): error CS1002: ; expected"}))
	if got != "" {
		t.Errorf("a mistake in the source gave %q", got)
	}
}

func TestEachToolchainThatACommandRunsGetsAControl(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("controls need a shell")
	}
	dir := folderWith(t, map[string]string{"b.sh": "# we go on\necho node 1\nmkdir out && javac *.java\nA=1 exec /usr/bin/python3.11 s.py\n"})
	var programs []string
	for _, control := range Controls(dir, [][]string{{"sh", "b.sh"}, {"./server", "node", "go"}})[1:] {
		programs = append(programs, control[len(control)-1])
	}
	if !slices.Equal(programs, []string{"/usr/bin/python3.11", "javac"}) {
		t.Errorf("got %q", programs)
	}
}

func TestNoHintExposesAWholeHome(t *testing.T) {
	for program, want := range map[string]string{"/home/staff/bin/node": "/home/staff/bin", "/srv/jdk/bin/java": "/srv/jdk", "/srv/dotnet/dotnet": "/srv/dotnet"} {
		if got := (&Sandbox{Home: "/home/staff"}).installation(program); got != want {
			t.Errorf("%s gave %s", program, got)
		}
	}
}
