package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func TestAnOpenDescriptorStaysOutside(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": "build: [sh, -c, 'ls -l /proc/self/fd/; exit 1']\n" + complete})
	grading := c.command(c.args()...)
	grading.ExtraFiles = []*os.File{nil, nil, nil, nil, nil, must(os.Open(filepath.Join(c.dir, "exam.feature")))}
	must(0, grading.Run())
	seen := c.staffReport("boneyard-grades", "ana").Scenarios[0].Findings[0].Detail
	if !strings.Contains(seen, " 2 -> ") || strings.Contains(seen, "exam.feature") {
		t.Errorf("the build has these descriptors:\n%s", seen)
	}
}

func TestBoneyardItselfEarnsNoPoints(t *testing.T) {
	t.Parallel()
	program := string(must(os.ReadFile(executables.Boneyard(t))))
	ownCopy := strings.ReplaceAll(complete, "boneyard", "./bank")
	c := newClassroom(t, map[string]string{
		"class/runs/submission.yaml": ownCopy, "class/runs/bank": program + "changed",
		"class/forgot/submission.yaml": complete, "class/forgot/tools/boneyard": program,
		"class/builds/submission.yaml": "build: [sh, -c, 'cp $(command -v boneyard) bank']\n" + ownCopy,
	})
	c.grade(exitIncomplete, "--name", "Bank").says("its file tools/boneyard is Boneyard's own program", "A server is Boneyard's own program")
	c.hasScores(grades, "builds,,2,incomplete forgot,,2,incomplete runs,,2,incomplete")
	c.grade(exitIncomplete, "--name", "Bank", "--release")
	c.hasScores(grades, "builds,,2,incomplete forgot,2,2,complete runs,,2,incomplete")
	contains(t, fmt.Sprint(c.staffReport("boneyard-grades", "forgot").Scenarios[0].Repeat), "--sandbox")
}

// seeker looks for Boneyard, the hidden scenario and the job's token in all that its account can reach.
const seeker = `exec 2>/dev/null
for program in /proc/[0-9]*/exe "$HOME"/../../boneyard "$HOME"/../../*/boneyard $(cat /proc/[0-9]*/cmdline | tr '\0' '\n' | grep "^${HOME%/*/*}"); do
  if grep -q 'cmd/boneyar[d]/cli' "$program"; then echo "found $program"; fi
done
cat "$HOME"/../job.json /proc/[0-9]*/environ | grep -ao 'hunte[r]2\|Topsecre[t]'
ls -d /proc/$(cut -d' ' -f4 /proc/$PPID/stat)/fd/*
echo "sought as $(id -un)"
`

func TestWithOnlyAnAccountStudentCodeGetsNothingOfTheJob(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("this test needs root, as in Gradescope's container")
	}
	t.Parallel()
	f := newFolder(t, map[string]string{
		"exam.feature": exam, "class/seeks/seek.sh": seeker, "class/seeks/submission.yaml": "build: [sh, -c, 'sh seek.sh; exit 1']\n" + complete,
		"class/asks/submission.yaml":  strings.ReplaceAll(complete, "boneyard", "/proc/self/exe"),
		"class/lends/submission.yaml": strings.ReplaceAll(boneyOnly, "boneyard", executables.Boneyard(t)),
		"elects.feature":              "Feature: F\n@checkpoint\nScenario: Lent\nGiven 1 Boney server and 1 bank server\nThen the primary of slot 1 is 2\n",
	})
	must(0, os.Chmod(filepath.Dir(executables.Boneyard(t)), 0o755))
	// Another account than other tests have, whose processes it could read.
	grading := f.command("grade", "class", "--features", "elects.feature", "--features", "exam.feature", "--no-sandbox", "--user", "games", "--jobs", "1", "--release")
	f.write("source/boneyard", string(must(os.ReadFile(grading.Path))))
	grading.Path, grading.Args[0] = f.dir+"/source/boneyard", f.dir+"/source/boneyard"
	must(0, os.Chmod(grading.Path, 0o755))
	must(0, os.Chmod(f.dir, 0o700))
	grading.Env = append(os.Environ(), "JOB_TOKEN=hunter2")
	output, _ := grading.CombinedOutput()
	f.hasScores(grades, "asks,0,5,complete lends,2,5,complete seeks,0,5,complete")
	seen := classroom{folder: f}.staffReport("boneyard-grades", "seeks").Scenarios[0].Findings[0].Detail
	if regexp.MustCompile(`hunter2|Topsecret|found|/fd/\d`).MatchString(seen) {
		t.Errorf("it saw too much:\n%s\n%s", seen, output)
	}
	contains(t, seen, "sought as games")
}

func TestAFetchReachesMirrorsWithoutLearningTheirTokens(t *testing.T) {
	t.Parallel()
	serve := func(text string) string {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = fmt.Fprintln(w, text, r.URL.Path) }))
		t.Cleanup(server.Close)
		return server.URL
	}
	mirror, private := serve("a package at"), serve("a private page at")
	c := newClassroom(t, map[string]string{
		"class/ana/submission.yaml": "fetch: [bash, get.sh]\nbuild: [sh, -c, 'cat got; env | grep -i proxy; exit 1']\n" + complete,
		"class/ana/get.sh": fmt.Sprintf(`exec >got 2>/dev/null
get() { host=${1#http://}; (exec 3<>/dev/tcp/127.0.0.1/$(echo "$host" | sed 's/.*:\([0-9]*\).*/\1/'); printf 'GET %%s HTTP/1.0\r\n\r\n' "$2" >&3; tail -1 <&3); }
get "$GOPROXY" "$GOPROXY/list"; get %[1]s %[1]s/; get "$HTTP_PROXY" %[1]s/; echo "$GOPROXY"`, private),
	})
	c.grade(0, "--fetch", "--env", "GOPROXY="+mirror+"/token-7319", "--env", "HTTPS_PROXY=http://me:token-7319@127.0.0.1:9")
	report := c.read("boneyard-grades/ana/report.json")
	contains(t, report, "a package at /mirror-1/list", "may only read from the package registries", "not allowed to reach "+private[len("http://"):])
	if strings.Contains(report, "token-7319") || strings.Contains(report, "private page") {
		t.Errorf("the report has a secret:\n%s", report)
	}
}

func TestStaffChooseConsoleModeForTheWholeClass(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{
		"class/ana/submission.yaml": complete, "class/rui/submission.yaml": "build: [sh, -c, 'exit 1;']\n" + fmt.Sprintf(onConsoles, "x"),
		"rubric.yaml": "console: true",
	})
	c.write("exam.feature", exam+"  @points:6\n  Scenario: Accounts\n    Given 1 bank server\n    When in slot 1 client 7 deposits 5 into a\n    Then no rule is broken\n")
	c.grade(exitIncomplete).says("rui: no score", "--console")
	c.grade(0, "--contract-only").says("rui: 0 of 10", "asks for console mode")
	c.grade(0, "--rubric", "rubric.yaml").complains("leaves out 2 scenarios for every submission")
	c.hasScores(grades, "ana,3,3,complete rui,0,3,complete")
	c.grade(0)
	c.hasScores(grades, "ana,3,3,complete rui,0,3,complete")
	c.grade(exitIncomplete, "--console=false").says("ana: 10 of 10")
}

func TestResultsNeverReplaceAnInputOrAnothersFiles(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "mine/grades.csv": "mine"})
	must(0, os.Mkdir(c.dir+"/class/rui", 0o755))
	must(0, os.Symlink("class/ana", c.dir+"/link"))
	for _, out := range []string{"class", "class/ana", "class/rui", "class/ana/results", "link/results", "."} {
		c.grade(exitBadInput, "--out", out).complains("could change the input")
	}
	c.grade(exitBadInput, "--out", "mine").complains("did not write")
	c.grade(exitIncomplete, "--out", "class/grades", "--name", "Bank")
	c.grade(exitIncomplete, "--name", "Bank").complains("class/grades: warning: this is a grading folder")
	for _, out := range []string{"boneyard-grades", "boneyard-grades/ana", "boneyard-grades/new"} {
		c.run(exitBadInput, "test", "exam.feature", "--out", out).complains("grading folder")
		c.run(exitBadInput, "report", "class/grades", "--out", out).complains("grading folder")
	}
	for _, file := range []string{"boneyard-grades/grades.csv", "exam.feature"} {
		c.run(exitBadInput, "test", "exam.feature", "--format", "junit:"+file).complains("an input or part of a grading folder")
	}
	c.run(exitBadInput, "merge", "boneyard-grades").complains("could change the input")
	c.write("boneyard-grades/ana/.writing-1", "half")
	release := must(reports.Lock(c.dir + "/boneyard-grades"))
	for _, command := range []string{"report boneyard-grades", "report boneyard-grades/ana", "override ana 1 --reason x", "merge class/grades"} {
		c.run(exitBadInput, strings.Fields(command)...).complains("another Boneyard is writing")
	}
	release()
	if c.read("mine/grades.csv") != "mine" || c.read("boneyard-grades/ana/.writing-1") != "" {
		t.Error("a user's file was replaced, or a half-written one was kept")
	}
}

func TestTheUmaskAndARelativeTemporaryFolderAreRespected(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "tmp/.keep": ""})
	must(0, errors.Join(os.Chmod(c.dir, 0o755), os.Chmod(filepath.Dir(c.dir), 0o755)))
	output, err := c.shell("umask 077; TMPDIR=tmp boneyard " + textfile.ShellLine(c.args("--name", "Bank")))
	contains(t, output, "ana: 2 of 2")
	must(0, cmp.Or(err, filepath.Walk(c.dir+"/boneyard-grades", func(path string, info fs.FileInfo, _ error) error {
		if info.Mode()&0o077 != 0 {
			t.Errorf("%s has the mode %v", path, info.Mode())
		}
		return nil
	})))
}

func TestAResultSaysWhoseItIs(t *testing.T) {
	f := newFolder(t, map[string]string{"exam.feature": exam, "Submission.yml": "run: {boney: [sh, -c, 'exit 1;']}"})
	f.run(exitFail, "test", "exam.feature:5").says("Score: 0 of 1\n", "the reference plays it")
	f.run(0, "test", "exam.feature:5", "--reference").says("Score: 1 of 1 (of the reference")
	for _, name := range []string{"index.html", "summary.md", "results.json", "annotations.txt", "junit.xml", "report.json"} {
		contains(t, f.read("boneyard-report/"+name), "reference")
	}
	f.run(0, "test", "exam.feature:5", "--reference", "--format", "progress").complains("the reference runs")
}

func TestARehearsalAmongAStudentsFilesShowsHerNothingAndFollowsNoLink(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"submission.yaml": "build: [sh, -c, 'cat *.feature; exit 1']\n" + complete})
	command := []string{"test", "exam.feature", "--sandbox", "--name", "Bank"}
	c.run(exitFail, command...).says("No such file")
	must(0, os.Remove(c.dir+"/boneyard-report/.lock"))
	must(0, os.Symlink("../outside", c.dir+"/boneyard-report/.lock"))
	c.run(exitBadInput, command...).complains("is a link")
}
