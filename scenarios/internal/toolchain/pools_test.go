package toolchain

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

func TestPoolsGetALaptopsThreadsUnlessTheyAreSet(t *testing.T) {
	own := tree.At(t.TempDir())
	set := map[string]string{"DOTNET_PROCESSOR_COUNT": "3", "JAVA_TOOL_OPTIONS": "-XX:ActiveProcessorCount=3"}
	pairs := PoolEnvironment(own, 2, func(name string) string { return set[name] })
	isOwnLast := func(pair string) bool { return strings.HasSuffix(pair, " -XX:ActiveProcessorCount=3") }
	if !slices.Contains(pairs, "DOTNET_PROCESSOR_COUNT=3") || !slices.ContainsFunc(pairs, isOwnLast) || PoolEnvironment(own, laptopCores, os.Getenv) != nil {
		t.Errorf("got %q", pairs)
	}

	python, err := exec.LookPath("python3")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("it needs Python")
	}
	if err = WritePoolSettings(own); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(python, "-c", "import concurrent.futures as f; print(f.ThreadPoolExecutor()._max_workers)")
	cmd.Env = append(os.Environ(), pairs...)
	if got, _ := cmd.CombinedOutput(); strings.TrimSpace(string(got)) != "20" {
		t.Errorf("Python's pool has %s threads", got)
	}
}
