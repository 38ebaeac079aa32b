package steps

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func TestAnExportKeepsScriptsOfOneNameApart(t *testing.T) {
	const feature = "Feature: F\nScenario: S\nGiven 1 Boney server and 1 bank server\nWhen client 7 runs the script %q\nAnd client 8 runs the script %q\nThen no rule is broken"
	dir := t.TempDir()
	for name, text := range map[string]string{"a/x": "D 1", "b/x": "D 2"} {
		if err := textfile.WriteString(filepath.Join(dir, name), text); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range [][4]string{{"f.feature", "a/x", `b\x`, "a/x:D 1 b/x:D 2"}, {"a/f.feature", "x", "../b/x", "two scripts called"}} {
		text := strings.ReplaceAll(fmt.Sprintf(feature, c[1], c[2]), `\\`, `\`)
		suite, err := Load([]*textfile.File{{Name: filepath.Join(dir, c[0]), Text: text}}, catalog.All()[0], "")
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(suite.Export()); !strings.Contains(got, c[3]) {
			t.Errorf("got %s", got)
		}
	}
}
