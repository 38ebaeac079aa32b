package launcher

import (
	"errors"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

func TestStartTakesOnlyAQuotedFirstWordForATitle(t *testing.T) {
	root, _ := filepath.EvalSymlinks(t.TempDir())
	dir := tree.At(root)
	if err := errors.Join(dir.Join("Bank").Create(strings.NewReader(""), true), dir.Join("config.txt").Write("")); err != nil {
		t.Fatal(err)
	}
	for _, line := range []string{
		`start Bank.exe config.txt 4`, `start "Bank" Bank.exe config.txt 4`, `start "" "Bank.exe" config.txt 4`, `start /min "config.txt" Bank config.txt 4`,
	} {
		// A program's arguments have lost their quotes.
		arguments := strings.Split(strings.ReplaceAll(line, `"`, ""), " ")
		trial := &Trial{Folder: &intercept.WindowsFolder{Root: dir}}
		trial.followLine(splitLine(line), Child{Dir: root}, 0)
		trial.followLine(trial.withoutTitle(root, arguments), Child{Dir: root}, 0)
		want := Child{Command: []string{dir.Join("Bank").String(), "config.txt", "4"}, Dir: root}
		if !reflect.DeepEqual(trial.children, []Child{want, want}) {
			t.Errorf("%s gave %q", line, trial.children)
		}
	}
}
