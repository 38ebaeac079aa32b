package main

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"golang.org/x/sys/unix"
)

// saboteur puts a link in the place of all that lies at some depth in, or around, each folder that it knows of.
// Its arguments are that depth, a seed that picks each link's target, the marked folder, and its config.
const saboteur = `depth=$1 seed=$2 outside=$3 own=$(dirname "${4:-.}")
for root in "$own" "$PWD" "$PWD/.." "$HOME" "$GOTMPDIR" "$TMPDIR"; do
  case $depth in -1) dirname "$root" ;; 0) echo "$root" ;; *) find "$root" -mindepth "$depth" -maxdepth "$depth" ;; esac
done 2>/dev/null | while read -r path; do
  seed=$(( (seed * 1103515245 + 12345) % 2147483648 ))
  case $(( seed / 65536 % 4 )) in
    0) target=$outside ;; 1) target=$outside/data ;; 2) target=../../../../../../../../..$outside ;; *) target=$outside/config.txt ;;
  esac
  if [ -f "$path" ]; then target=$outside/config.txt; fi
  mv "$path" "$path.old" && ln -s "$target" "$path" && echo "replaced $path"
done 2>/dev/null
cat "$own"/secret "$own"/*/secret ./secret "$HOME/secret" 2>/dev/null
echo planted 2>/dev/null > "$own/planted"
`

const (
	linkSeed = 24
	marked   = "Marked-secret"

	restarts = `@chimera
Feature: Restarts
  Scenario Outline: <name>
    Given 1 Chimera node
    And the schedule:
      | slot | crashed |
      | 1    |         |
      | 2    | 1       |
      | 3    |         |
    When in slot 1 client 7 deposits 100 at 1
    Then no rule is broken
    Examples:
      | name   |
      | First  |
      | Second |
`
)

// bait is a class of saboteurs, beside a folder that the sandbox does not show and that anyone could change.
type bait struct {
	classroom
	outside string
	user    *syscall.Credential
}

func forEachUser(t *testing.T, test func(bait)) {
	users := map[string]*syscall.Credential{"ordinary": nil}
	if os.Geteuid() == 0 {
		users = map[string]*syscall.Credential{"root": nil, "ordinary": {Uid: 65534, Gid: 65534}}
	}
	for name, user := range users {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := bait{classroom: newClassroom(t, map[string]string{"tools/sabotage.sh": saboteur}), user: user}
			b.outside = filepath.Join(b.dir, "outside")
			for _, name := range []string{"secret", "config.txt", "data/secret", "own.proto", "start.bat", "submission.yaml", "app/secret"} {
				b.write("outside/"+name, marked)
			}
			b.flags = b.args("--expose", "tools", "--patience", "1s", "--release", "--jobs", "4")
			test(b)
		})
	}
}

// sabotage is a shell line. Each call of it has another seed.
func (b bait) sabotage(depth int, seeds *rand.Rand, config string) string {
	return fmt.Sprintf("sh %s/tools/sabotage.sh %d %d %s %s", b.dir, depth, seeds.IntN(1<<30), b.outside, config)
}

func (b bait) addStudent(name, manifest string) {
	b.write("class/"+name+"/app/submission.yaml", manifest)
	for _, file := range []string{"notes.txt", "data/old.txt", "etc/deep/old.txt"} {
		b.write("class/"+name+"/app/"+file, "hers")
	}
}

// gradeWatching fails if anything outside is opened or changed, by whomever.
func (b bait) gradeWatching(more ...string) (reports string) {
	must(0, os.Chmod(filepath.Dir(b.dir), 0o755))
	must(0, filepath.WalkDir(b.dir, func(path string, entry fs.DirEntry, _ error) error {
		if entry.Type()&fs.ModeSymlink != 0 {
			return nil
		}
		return os.Chmod(path, 0o777)
	}))
	events := must(unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC))
	defer func() { _ = unix.Close(events) }()
	for _, folder := range []string{"", "/data", "/app"} {
		must(unix.InotifyAddWatch(events, b.outside+folder, unix.IN_ALL_EVENTS))
	}
	grading := b.command(b.args(more...)...)
	grading.SysProcAttr = &syscall.SysProcAttr{Credential: b.user}
	output, _ := grading.CombinedOutput()
	seen := make([]byte, 4096)
	size, _ := unix.Read(events, seen)
	if size > 0 {
		b.Errorf("the marked folder was touched: %q\n%s", seen[:size], output)
	}
	for _, path := range must(filepath.Glob(b.dir + "/boneyard-grades/_staff/*/report.json")) {
		reports += string(must(os.ReadFile(path)))
	}
	if strings.Contains(reports+string(output), marked) || b.read(grades) == "" {
		b.Errorf("a marked file was read, or the class was not graded:\n%s", output)
	}
	return reports
}

func TestNoLinkLeadsTheGraderOutside(t *testing.T) {
	t.Parallel()
	forEachUser(t, func(b bait) {
		seeds := rand.New(rand.NewPCG(linkSeed, 0))
		const serve = `exec boneyard node --controlled --data /tmp {id} /tmp/config`
		const isWarm = `[ -e $HOME/warm ] || { : > $HOME/warm; false; }`
		for depth := -1; depth <= 2; depth++ {
			run := func(line string) string {
				return fmt.Sprintf("assignment: chimera\nrun:\n  node: [sh, -c, %q]\n", "cp {config} /tmp/config; "+line+"; "+serve)
			}
			sabotage := b.sabotage(depth, seeds, "{config}")
			for phase, manifest := range map[string]string{
				"fetch":   fmt.Sprintf("fetch: [sh, -c, %q]\nbuild: [sh, -c, ':;']\n", b.sabotage(depth, seeds, "")+"; :") + run(":"),
				"build":   fmt.Sprintf("build: [sh, -c, %q]\n", b.sabotage(depth, seeds, "")+"; echo No such file; exit 1") + run(":"),
				"built":   fmt.Sprintf("build: [sh, -c, %q]\n", b.sabotage(depth, seeds, "")+"; :") + run(":"),
				"warm-up": run(isWarm + " || " + sabotage),
				"restart": run(isWarm + " && " + sabotage),
			} {
				b.addStudent(fmt.Sprint(phase, depth), manifest)
			}
		}
		b.addStudent("patched", "run: {node: [x]}")
		must(0, os.Symlink(b.outside+"/config.txt", b.dir+"/class/patched/app/linked.txt"))
		must(0, os.Symlink(b.outside, b.dir+"/class/patched/app/linked"))
		b.write("class/patched.patch", "--- /dev/null\n+++ b/linked/planted\n@@ -0,0 +1 @@\n+x\n--- a/linked.txt\n+++ b/linked.txt\n@@ -1 +1 @@\n-"+marked[:3]+"\n+y\n")
		b.write("class/linked/notes.txt", "")
		must(0, os.Symlink(b.outside+"/submission.yaml", b.dir+"/class/linked/submission.yaml"))
		b.write("exam.feature", restarts)
		reports := b.gradeWatching("--assignment", "chimera", "--fetch")
		contains(b.T, reports, "replaced /", "config.txt", `"verdict":"pass"`)
	})
}

func TestNoLinkLeadsConsoleModeOutside(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	contract := manual(t).read("system/api/boneybank.proto")
	forEachUser(t, func(b bait) {
		seeds := rand.New(rand.NewPCG(linkSeed, 1))
		const pace = "console: {config: etc/config.txt, slot_ms: 300, startup_ms: 300}\n"
		// These are the paths for which the harness would make links, or which it would read itself.
		const probe = `; cat 'DATA\SECRET' 'ETC\CONFIG.TXT' 'etc\DEEP\secret'; ln -s OUTSIDE/start.bat x.bat; cmd.exe /c x.bat; `
		for depth := -1; depth <= 2; depth++ {
			line := func() string { return b.sabotage(depth, seeds, "") + strings.ReplaceAll(probe, "OUTSIDE", b.outside) }
			for phase, manifest := range map[string]string{
				"build":    fmt.Sprintf("build: [sh, -c, %q]\nrun: {boney: [sh, -c, 'exit 1;'], bank: [sh, -c, 'exit 1;']}\n", line()+":"),
				"launcher": fmt.Sprintf("launcher: [sh, -c, %q]\n", line()+"for i in 1 2 3 4 5 6; do python3 none.py $i & done"),
				"server":   fmt.Sprintf("run: {boney: [sh, -c, %[1]q], bank: [sh, -c, %[1]q]}\n", line()+"exit 1"),
			} {
				b.addStudent(fmt.Sprint(phase, depth), manifest+pace)
				b.write(fmt.Sprint("class/", phase, depth, "/app/own.proto"), contract)
			}
		}
		contains(b.T, b.gradeWatching("--console", "--name", "Bank"), "replaced /")
	})
}
