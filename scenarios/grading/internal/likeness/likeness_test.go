package likeness

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

var update = flag.Bool("update", false, "write shipped.txt again")

const root = "../../../.."

func TestTheFingerprintsOfTheShippedSolutionsAreUpToDate(t *testing.T) {
	var want strings.Builder
	for _, pattern := range []string{"system/examples/python*", "system/examples/java", "system/examples/csharp", "system/examples/existing/*-bank", "system/examples/existing/*-store", "system"} {
		dirs, _ := filepath.Glob(filepath.Join(root, pattern))
		for _, dir := range dirs {
			name, _ := filepath.Rel(root, dir)
			for _, file := range Fingerprints(tree.At(dir), nil) {
				if !strings.Contains(want.String(), file) || name != "system" {
					fmt.Fprintln(&want, file, filepath.ToSlash(name))
				}
			}
		}
	}
	if *update {
		shipped = want.String()
		_ = os.WriteFile("shipped.txt", []byte(shipped), 0o644)
	}
	if strings.ReplaceAll(shipped, "\r", "") != want.String() {
		t.Error("run this test with -update")
	}
}

func TestCopiesAreFoundAndASkeletonIsNone(t *testing.T) {
	code := func(word string) string { return strings.Repeat("x = "+word+"(x)\n", 50) }
	given := SetOf([]string{code("skeleton")})
	sources := map[string][]string{"lazy": Fingerprints(tree.At(root+"/system/examples/python-commit"), given)}
	for name, files := range map[string]archivetest.Files{
		"ana": {"a.py": code("paxos"), "b.py": code("bank"), "c.py": code("own"), "s.py": code("skeleton")},
		"rui": {"x.py": "# Mine!\r\n" + strings.ReplaceAll(code("paxos"), " ", "  "), "y.py": code("bank"), "s.py": code("skeleton")},
		"eva": {"s.py": code("skeleton")}, "ivo": {"s.py": code("skeleton"), "a.py": code("paxos"), "b.py": code("b"), "c.py": code("c")},
	} {
		sources[name] = Fingerprints(tree.At(files.Folder(t)), given)
	}
	var got []string
	for _, l := range Find(sources) {
		got = append(got, l.Submission+"~"+l.Other)
	}
	if strings.Join(got, " ") != "ana~rui lazy~system/examples/python-commit rui~ana" {
		t.Errorf("got %q", got)
	}
}
