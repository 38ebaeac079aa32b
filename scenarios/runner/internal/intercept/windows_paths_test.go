package intercept

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"pgregory.net/rapid"
)

func TestAnyWindowsSpellingOpensTheFileAndLeavesNothing(t *testing.T) {
	root, _ := filepath.EvalSymlinks(t.TempDir())
	from := filepath.Join(root, "Project", "Bank", "bin")
	err := errors.Join(os.MkdirAll(from, 0o755), os.WriteFile(filepath.Join(root, "Project", "Bank", "Config.txt"), []byte("right"), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		name := ".."
		for _, part := range []string{"..", "Bank", "Config.txt"} {
			name += rapid.SampledFrom([]string{"/", `\`, `\\`}).Draw(t, "separator") + rapid.SampledFrom([]string{part, strings.ToUpper(part), strings.ToLower(part)}).Draw(t, "part")
		}
		folder := &WindowsFolder{Root: tree.At(root)}
		folder.Mend(func() string { return from }, name)
		content, err := os.ReadFile(from + "/" + name)
		folder.Undo()
		left, _ := os.ReadDir(from)
		if string(content) != "right" || len(left) > 0 {
			t.Fatalf("%s gave %q and %v, and left %v", name, content, err, left)
		}
	})
}

func TestNoLinkIsMadeOutsideTheRoot(t *testing.T) {
	outside := t.TempDir()
	root := filepath.Join(outside, "root")
	err := errors.Join(os.Mkdir(root, 0o755), os.WriteFile(filepath.Join(outside, "File"), nil, 0o644))
	(&WindowsFolder{Root: tree.At(root)}).Mend(func() string { return root }, "../FILE")
	entries, _ := os.ReadDir(outside)
	if err != nil || len(entries) != 2 {
		t.Errorf("got %v, %v", entries, err)
	}
}

func TestAPathOfTheAuthorsMachineLeadsToTheFileThatItMeans(t *testing.T) {
	root, _ := filepath.EvalSymlinks(t.TempDir())
	config := tree.At(root).Join("Project/tests/sample.txt")
	from := filepath.Join(root, "Project", "bin")
	if err := errors.Join(config.Write("right"), os.Mkdir(from, 0o755)); err != nil {
		t.Fatal(err)
	}
	var missed []string
	folder := &WindowsFolder{Root: tree.At(root), Anywhere: map[string]string{"sample.txt": config.String()}}
	folder.OnMiss = func(file tree.Path) { missed = append(missed, file.From(tree.At(root))) }
	for name, want := range map[string]string{
		`C:\Users\ana\Project\tests\sample.txt`: "right", `C:/Users/ana/tests/Sample.txt`: "right", `..\sample.txt`: "right",
		"../other/SAMPLE.txt": "right", `..\system.txt`: "",
	} {
		// This is the form in which .NET opens it.
		whole := from + "/" + name
		folder.Mend(nil, whole)
		if got, _ := os.ReadFile(whole); string(got) != want {
			t.Errorf("%s gave %q", name, got)
		}
	}
	if len(missed) != 1 || missed[0] != "Project/system.txt" {
		t.Errorf("it missed %q", missed)
	}
}
