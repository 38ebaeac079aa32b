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

// A block comes with the file name, if any, that ends the sentence before it.
var block = regexp.MustCompile("(?s)(?:as `(\\S+)`:\n\n)?```(\\w*)\n(.*?)```")

func manual(t *testing.T) folder {
	return folder{t, runnertest.Root(t)}
}

func (f folder) shell(line string) (string, error) {
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Env = f.dir, append(os.Environ(), "PATH="+filepath.Dir(executables.Boneyard(f.T))+":"+os.Getenv("PATH"))
	output, err := cmd.CombinedOutput()
	return string(output), err
}

func (f folder) follow(page string) (transcript string) {
	return f.followText(manual(f.T).read(page))
}

func (f folder) followText(text string) (transcript string) {
	for _, b := range block.FindAllStringSubmatch(text, -1) {
		switch name, language, text := b[1], b[2], b[3]; language {
		case "sh":
			for line := range strings.Lines(text) {
				dir, isMove := strings.CutPrefix(strings.TrimSpace(line), "cd ")
				if isMove {
					f.dir = filepath.Join(f.dir, dir)
					continue
				}
				output, err := f.shell(line)
				if transcript += output; (err != nil) != strings.HasSuffix(line, "# fails\n") {
					f.Fatalf("%s%v\n%s", line, err, output)
				}
			}
		case "python":
			f.write("server.py", regexp.MustCompile(`class Boney\(.*\n.*\n`).ReplaceAllLiteralString(f.read("server.py"), text))
		case "text":
			contains(f.T, transcript, strings.Split(text, "\n")...)
		case "console":
		default:
			f.write(name, text)
		}
	}
	return transcript
}

func TestTheLecturersPath(t *testing.T) {
	runnertest.Long(t)
	needPython(t)
	needSandbox(t)
	f := newFolder(t, nil)
	transcript := f.follow("docs/lecturer.md")
	contains(t, transcript, "Score: 20 of 20", "5 students: 4 with a grade, 0 incomplete, 1 with nothing handed in.", "It has 3 reports.",
		"one@example.edu,5,20,\n", "two@example.edu,6,20,\n", "three@example.edu,3,20,\n", "four@example.edu,4.5,20,\n")
	contains(t, f.read("boneyard-grades/Red/index.html"), "Report, out of 6", "1 day late")
	contains(t, f.read("feedback.zip"), "Red_2_assignsubmission_file/boneyard-report.html")
	if strings.Contains(transcript, "five@example.edu") {
		t.Error("a student without work has a row")
	}
}

func TestTheDiscussion(t *testing.T) {
	runnertest.Long(t)
	_, section, _ := strings.Cut(manual(t).read("docs/puppet.md"), "\n## The discussion")
	transcript := newFolder(t, nil).followText(section)
	contains(t, transcript, "catches 1 of 1 known bug", "slot 1> client 9 reads the balance", "BROKEN [", "wrote found.feature", "FAIL  A lonely primary, changed by hand")
}

func TestTheStudentsPath(t *testing.T) {
	runnertest.Long(t)
	needPython(t)
	contains(t, newFolder(t, nil).follow("docs/student.md"), "[majority]")
}

func TestEveryCommandHasExamplesAndAllThatAreShownExist(t *testing.T) {
	f, docs := newFolder(t, nil), manual(t)
	shown := docs.read("README.md")
	pages, _ := filepath.Glob(filepath.Join(docs.dir, "docs", "*.md"))
	for _, page := range pages {
		shown += docs.read("docs/" + filepath.Base(page))
	}
	_, commands, _ := strings.Cut(f.run(0, "--help").stdout, "Available Commands:")
	for _, name := range regexp.MustCompile(`(?m)^  (\w+) `).FindAllStringSubmatch(commands, -1) {
		if help := f.run(0, name[1], "--help").stdout; name[1] != "help" {
			contains(t, help, "Examples:")
			shown += help
		}
	}
	lines := regexp.MustCompile(`(?m)^(?:  |\$ )?(boneyard [a-z]+[^#<>\[\n]*)`).FindAllStringSubmatch(shown, -1)
	for _, line := range lines {
		if strings.Contains(line[1], "|") {
			continue
		}
		if output, err := f.shell(line[1] + " --help"); err != nil {
			t.Errorf("%s: %s", line[1], output)
		}
	}
	if len(lines) < 50 {
		t.Errorf("only %d commands were found", len(lines))
	}
	f.run(0, "__complete", "steps", "--assignment", "").says("vsync")
}

func TestACoursesOwnStepJudgesRuns(t *testing.T) {
	runnertest.Long(t)
	const feature = "Feature: F\n  Scenario: S\n    Given 1 Boney server\n    When in slot 1 client 7 proposes 4 for slot 1\n    Then the servers send at most "
	f := newFolder(t, map[string]string{"many.feature": feature + "9 messages", "few.feature": feature + "0 messages"})
	buildCourse(f, blocksOf(t, "docs/extending.md", "go")[1])
	for command, want := range map[string]string{
		"test many.feature": "Score: 1 of 1", "test few.feature": "not 0 at most", "steps": "at most 200 messages",
		"convert few.feature --to yaml": "YAML has no place",
		"test many.feature --out r --submission " + newFolder(t, map[string]string{"submission.yaml": "run: {boney: [false]}"}).dir: "Score: 0 of 1",
	} {
		output, _ := f.shell("./course " + command)
		contains(t, output, want)
	}
}

func TestTheReadmesFeaturePassesAsItIs(t *testing.T) {
	newFolder(t, map[string]string{"f.feature": blocksOf(t, "README.md", "gherkin")[0]}).run(0, "test", "f.feature")
}

// handoutExamples gives the scenarios on the assignments' pages as files.
func handoutExamples(t *testing.T) map[string]string {
	files := map[string]string{}
	for _, name := range []string{"boneybank", "dadtkv", "chimera", "commit", "vsync"} {
		for place, feature := range blocksOf(t, "docs/"+name+".md", "gherkin") {
			files[fmt.Sprint("examples/", name, place, ".feature")] = feature
		}
	}
	return files
}

func TestTheHandoutsExamplesAreFairAndPass(t *testing.T) {
	t.Parallel()
	f := newFolder(t, handoutExamples(t))
	run := f.run(0, "test", "examples")
	run.says("8 passed")
	if run.stderr != "" || strings.Contains(run.stdout, "never fired") {
		t.Error(run.stdout, run.stderr)
	}
}
