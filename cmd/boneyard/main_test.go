package main

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

var executables, raced = runnertest.Executables{}, runnertest.Executables{Raced: true}

// Exit statuses.
const (
	exitFail       = 1
	exitBadInput   = 2
	exitIncomplete = 3
)

func TestMain(m *testing.M) { runnertest.Main(m, &executables, &raced) }

// folder is where a user runs boneyard.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T, files map[string]string) folder {
	f := folder{t, t.TempDir()}
	for name, content := range files {
		f.write(name, content)
	}
	return f
}

func (f folder) write(name, content string) {
	f.Helper()
	path := filepath.Join(f.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
		f.Fatal(err)
	}
}

// read gives "" for a file that is not there.
func (f folder) read(name string) string {
	data, _ := os.ReadFile(filepath.Join(f.dir, name))
	return string(data)
}

func (f folder) command(args ...string) *exec.Cmd {
	cmd := exec.Command(executables.Boneyard(f), args...)
	cmd.Dir = f.dir
	return cmd
}

type outcome struct {
	*testing.T
	stdout, stderr string
}

func (f folder) run(wantStatus int, args ...string) outcome {
	f.Helper()
	var stdout, stderr strings.Builder
	cmd := f.command(args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != wantStatus {
		f.Fatalf("boneyard %q: %v, want exit status %d\n%s%s", args, err, wantStatus, &stdout, &stderr)
	}
	return outcome{f.T, stdout.String(), stderr.String()}
}

func (o outcome) says(parts ...string) {
	o.Helper()
	contains(o.T, o.stdout, parts...)
}

func (o outcome) complains(parts ...string) {
	o.Helper()
	contains(o.T, o.stderr, parts...)
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func (f folder) report() (report scenarios.Report) {
	f.Helper()
	if err := json.Unmarshal([]byte(f.read("boneyard-report/report.json")), &report); err != nil {
		f.Fatal(err)
	}
	return report
}

func waitFor(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// courseFiles is the folder of real course files, which are not ours to ship.
func courseFiles(t *testing.T) string {
	dir := filepath.Join(runnertest.Root(t), "..", "shared", "course-files")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("the real course files are not beside this checkout")
	}
	return dir
}

func needSandbox(t *testing.T) {
	works := exec.Command("bwrap", "--unshare-all", "--ro-bind", "/", "/", "true").Run() == nil
	runnertest.Need(t, works, "bubblewrap with user namespaces")
}

func under(prefix string, files map[string]string) map[string]string {
	moved := map[string]string{}
	for name, content := range files {
		moved[prefix+name] = content
	}
	return moved
}

func filesIn(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.Contains(name, "cache") {
			files[name] = folder{t, dir}.read(name)
		}
		return err
	})
	return files
}
