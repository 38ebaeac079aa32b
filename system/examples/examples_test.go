// Package examples_test holds the suites to their promise that every right implementation gets full marks.
package examples_test

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

var (
	whole  = flag.Bool("whole", false, "run every scenario of an example's plain design, instead of a share")
	all    = flag.Bool("all", false, "run every scenario in every design")
	jitter = flag.Duration("jitter", 0, "delay the examples' messages by up to this long")
	busy   = flag.Int("busy", 0, "keep so many busy processes beside the suites")
	jobs   = flag.Int("jobs", 2, "how many scenarios of a suite run at once")

	executables runnertest.Executables
)

func TestMain(m *testing.M) {
	flag.Parse()
	for range *busy {
		// It ends by itself if this process is killed.
		spinner := exec.Command("sh", "-c", `while kill -0 $PPID; do :; done`)
		if err := spinner.Start(); err != nil {
			panic(err)
		}
		defer func() { _ = spinner.Process.Kill() }()
	}
	runnertest.Main(m, &executables)
}

func folderOf(a *assignment.Assignment) string {
	return strings.TrimSuffix("python-"+a.Name, "-boneybank")
}

// designsOf reads the table in an example's README, so that all that it offers is tested.
func designsOf(t *testing.T, a *assignment.Assignment) (designs []string) {
	readme, err := os.ReadFile(filepath.Join(folderOf(a), "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, section, offered := strings.Cut(string(readme), "## Designs\n")
	section, _, _ = strings.Cut(section, "\n## ")
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(section, -1) {
		designs = append(designs, row[1])
	}
	if offered != (len(designs) > 0) {
		t.Fatalf("the designs of %s cannot be read", folderOf(a))
	}
	return designs
}

func example(t *testing.T, a *assignment.Assignment, design string) *runner.Submission {
	hasGRPC := func(python string) bool { return exec.Command(python, "-c", "import grpc, grpc_tools").Run() == nil }
	runnertest.Need(t, slices.ContainsFunc([]string{"/usr/bin/python3", "python3"}, hasGRPC), "Python with grpcio and grpcio-tools")
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(folderOf(a))); err != nil {
		t.Fatal(err)
	}
	submission, err := runner.LoadSubmission(dir, catalog.Terms)
	if err != nil {
		t.Fatal(err)
	}
	for role, command := range submission.Run {
		submission.Run[role] = append([]string{"env", "DESIGN=" + design}, command...)
	}
	return submission
}

// mustPass runs those scenarios whose place leaves some remainder when divided by a stride.
func mustPass(t *testing.T, a *assignment.Assignment, submission *runner.Submission, delay time.Duration, remainder, stride int) []scenarios.Result {
	files, err := features.Suite(a.Name)
	if err != nil {
		t.Fatal(err)
	}
	suite, err := steps.Load(files, a, "")
	if err != nil {
		t.Fatal(err)
	}
	place := 0
	suite.Cases = slices.DeleteFunc(suite.Cases, func(*steps.Case) bool {
		place++
		return place%stride != remainder%stride
	})
	settings := trial.Settings{Jobs: *jobs, Overlap: true, Options: runner.Options{Jitter: delay, JitterSeed: uint64(remainder)}}
	secondRuns := 0
	results := suite.Run(t.Context(), steps.Plan{Session: trial.Open(t.Context(), submission, settings)})
	for _, result := range results {
		if result.Verdict != scenarios.Pass {
			t.Errorf("%s: %s: %+v", result.Name, result.Verdict, result.Findings)
		}
		if result.SecondRun {
			secondRuns++
			t.Log(result.Name, result.Notes)
		}
	}
	t.Logf("%d scenarios, of which %d took a second run", len(suite.Cases), secondRuns)
	return results
}

// stride is 1 if everything is asked for.
func stride(everything bool, share int) int {
	if everything || *all {
		return 1
	}
	return share
}

func TestEachExampleGetsFullMarks(t *testing.T) {
	t.Parallel()
	for _, a := range catalog.All() {
		t.Run(a.Name, func(t *testing.T) {
			t.Parallel()
			mustPass(t, a, example(t, a, ""), *jitter, 0, stride(*whole, map[bool]int{false: 30, true: 4}[os.Getenv("CI") != ""]))
		})
	}
}

func TestTheJavaAndCSharpExamplesGetFullMarks(t *testing.T) {
	needTime(t)
	t.Parallel()
	for language, tool := range map[string]string{"java": "mvn", "csharp": "dotnet"} {
		t.Run(language, func(t *testing.T) {
			_, missing := exec.LookPath(tool)
			runnertest.Need(t, missing == nil, tool)
			dir := t.TempDir()
			err := os.CopyFS(dir, os.DirFS(language))
			if language == "csharp" {
				err = cmp.Or(err, os.CopyFS(filepath.Join(dir, "Grpc"), os.DirFS("existing/csharp-grpc")))
			}
			submission, unread := runner.LoadSubmission(dir, catalog.Terms)
			if err != nil || unread != nil {
				t.Fatal(err, unread)
			}
			// The build tool is to be asked once, and to start no server.
			submission.Run["bank"] = map[string][]string{
				"java":   {"mvn", "--quiet", "exec:java", "-Dexec.mainClass=Main", "-Dexec.args={id} {config}"},
				"csharp": {"dotnet", "run", "--configuration", "Release", "--", "{id}", "{config}"},
			}[language]
			for _, result := range mustPass(t, catalog.All()[0], submission, *jitter, 25, stride(*whole, 40)) {
				for _, p := range result.Run.Processes {
					if slices.Contains(p.Command, "exec:java") || slices.Contains(p.Command, "run") {
						t.Errorf("server %s was started by %q", p.ID, p.Command)
					}
				}
			}
		})
	}
}

func needTime(t *testing.T) {
	if !*all {
		runnertest.Long(t)
	}
}

func TestEachDesignGetsFullMarks(t *testing.T) {
	needTime(t)
	t.Parallel()
	for _, a := range catalog.All() {
		for i, design := range designsOf(t, a) {
			t.Run(a.Name+"/"+design, func(t *testing.T) {
				t.Parallel()
				mustPass(t, a, example(t, a, design), *jitter, i+1, stride(false, 36))
			})
		}
	}
}

func TestEachReferenceGetsFullMarksWithJitter(t *testing.T) {
	needTime(t)
	t.Parallel()
	for _, a := range catalog.All() {
		t.Run(a.Name, func(t *testing.T) {
			t.Parallel()
			reference := catalog.Reference(executables.Boneyard(t), a.Name)
			mustPass(t, a, reference, cmp.Or(*jitter, 40*time.Millisecond), 3, stride(false, 20))
		})
	}
}

func TestTheExamplesHaveTodaysContracts(t *testing.T) {
	assignments := map[string]string{"java": "boneybank"}
	for _, a := range catalog.All() {
		assignments[folderOf(a)] = a.Name
	}
	for folder, assignment := range assignments {
		for _, name := range []string{"control.proto", assignment + ".proto"} {
			ours, err := os.ReadFile(filepath.Join("..", "api", name))
			theirs, _ := os.ReadFile(filepath.Join(folder, "proto", name))
			if err != nil || string(ours) != string(theirs) {
				t.Errorf("the copy of %s in %s is out of date (%v)", name, folder, err)
			}
		}
	}
}

func TestEveryDesignPassesTheSentencesThatNoSuiteUses(t *testing.T) {
	runnertest.Long(t)
	files, err := steps.ReadFiles([]string{"testdata/sentences.feature"})
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range catalog.All() {
		designs := append(designsOf(t, a), "")
		if !*all {
			designs = designs[len(designs)-1:]
		}
		for _, design := range designs {
			suite, _ := steps.Load(files, a, "")
			_ = suite.Select("@"+a.Name, "")
			for _, result := range suite.Run(t.Context(), steps.Plan{Session: trial.Open(t.Context(), example(t, a, design), trial.Settings{Jobs: *jobs})}) {
				if result.Verdict != scenarios.Pass {
					t.Errorf("%s in the design %q: %+v", result.Name, design, result.Findings)
				}
			}
		}
	}
}
