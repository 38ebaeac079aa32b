package patch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const source = "using System;\n// Olá\nConsole.SetWindowSize(80, 20);\nRun();\n"

func applied(t interface{ Fatal(...any) }, dir, content, diff string) (string, error) {
	file := filepath.Join(dir, "Bank", "Program.cs")
	err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o755), os.WriteFile(file, []byte(content), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	err = Apply(&textfile.File{Name: "group.patch", Text: diff}, tree.At(dir))
	after, _ := os.ReadFile(file)
	return string(after), err
}

func removal(name string, line int) string {
	return fmt.Sprintf("--- %[1]s\n+++ %[1]s\n@@ -%d,3 +%[2]d,2 @@\n // Olá\n-Console.SetWindowSize(80, 20);\n Run();\n", name, line)
}

func TestAPatchFitsHoweverTheFileWasSaved(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		above := strings.Repeat("int a;\n", rapid.IntRange(0, 30).Draw(t, "lines above"))
		content := rapid.SampledFrom([]string{"", "\ufeff"}).Draw(t, "mark") + above + source
		content = strings.ReplaceAll(content, "\n", rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "line end"))
		content = strings.ReplaceAll(content, "á", rapid.SampledFrom([]string{"á", "\xe1"}).Draw(t, "encoding"))
		name := rapid.SampledFrom([]string{"a/Bank/Program.cs", "group/src/bank/program.cs", "Program.cs"}).Draw(t, "name")
		got, err := applied(t, dir, content, removal(name, rapid.IntRange(1, 90).Draw(t, "line")))
		if err != nil || got != above+"using System;\n// Olá\nRun();\n" {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}

func TestAPatchThatDoesNotFitIsRefused(t *testing.T) {
	for diff, want := range map[string]string{
		"take the line out":      "is not a patch",
		removal("a/Other.cs", 2): "has no file a/Other.cs",
		strings.Replace(removal("Program.cs", 2), "80", "90", 1):                          "does not have the lines",
		"--- /dev/null\n+++ ../../outside\n@@ -0,0 +1 @@\n+x\n" + removal("b/None.cs", 1): "has no file",
	} {
		parent := t.TempDir()
		got, err := applied(t, filepath.Join(parent, "a", "b"), source, diff)
		_, outside := os.Stat(filepath.Join(parent, "outside"))
		if err == nil || !strings.Contains(err.Error(), want) || got != source || outside == nil {
			t.Errorf("%q gave %q, %v", diff, got, err)
		}
	}
}
