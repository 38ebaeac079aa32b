// Package runnertest builds real executables for tests that start processes.
package runnertest

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

const module = "github.com/boneyard/boneyard"

// Executables builds programs once for all tests of a package.
type Executables struct {
	// Raced gives them the race detector if the test has it. That makes them several times slower.
	Raced bool

	mu    sync.Mutex
	dir   string
	built map[string]string
}

// Main runs the tests and then removes what was built. Call it from TestMain.
func Main(m *testing.M, built ...*Executables) {
	// A server that races must end, or nobody would read the report in its output.
	_ = os.Setenv("GORACE", "halt_on_error=1 atexit_sleep_ms=0")
	m.Run()
	for _, e := range built {
		_ = os.RemoveAll(e.dir)
	}
}

// Boneyard returns the path of the boneyard command, which carries the reference.
func (e *Executables) Boneyard(t testing.TB) string {
	t.Helper()
	return e.Build(t, module+"/cmd/boneyard")
}

// Build returns the path of a main package's executable.
func (e *Executables) Build(t testing.TB, pkg string) string {
	t.Helper()
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.built == nil {
		dir, err := os.MkdirTemp("", "boneyard-test-")
		if err != nil {
			t.Fatal(err)
		}
		e.dir, e.built = dir, map[string]string{}
		dependOnSources(t)
	}
	if e.built[pkg] == "" {
		path := filepath.Join(e.dir, filepath.Base(pkg))
		output, err := exec.Command("go", "build", fmt.Sprintf("-race=%t", e.Raced && IsRacing()), "-o", path, pkg).CombinedOutput()
		if err != nil {
			t.Fatalf("building %s: %v\n%s", pkg, err, output)
		}
		e.built[pkg] = path
	}
	return e.built[pkg]
}

// IsRacing says whether this test has the race detector.
func IsRacing() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// Root returns the folder of Boneyard's source.
func Root(t testing.TB) string {
	t.Helper()
	output, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", module).Output()
	if err != nil {
		t.Fatalf("finding the module: %v", err)
	}
	return strings.TrimSpace(string(output))
}

// dependOnSources looks at every folder, so that go test does not reuse a result after a change
// to code that the test runs but does not import.
func dependOnSources(t testing.TB) {
	t.Helper()
	for _, folder := range []string{"cmd", "features", "reports", "scenarios", "steps", "system"} {
		_ = filepath.WalkDir(filepath.Join(Root(t), folder), func(string, fs.DirEntry, error) error { return nil })
	}
}

// Need skips a test for want of something, or fails it in CI, where all must be there.
func Need(t testing.TB, present bool, what string) {
	t.Helper()
	if present {
		return
	}
	if IsCI() {
		t.Fatalf("CI must have %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// Long skips a test that takes minutes, or waits for the wall clock, unless CI is set.
func Long(t testing.TB) {
	t.Helper()
	if !IsCI() {
		t.Skip("this test is long, and runs only when CI is set")
	}
}

// IsCI says whether the long tests run too.
func IsCI() bool {
	return os.Getenv("CI") != ""
}
