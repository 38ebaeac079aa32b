package scaffold

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
)

// The compiler does not check the names that a template uses.
func TestEveryTemplateIsFilledForEveryAssignment(t *testing.T) {
	for _, a := range catalog.All() {
		for _, kind := range Kinds {
			paths, err := Write(kind, t.TempDir(), a.Name, a)
			if err != nil || len(paths) == 0 {
				t.Errorf("%s for %s: %d files, %v", kind, a.Name, len(paths), err)
			}
		}
	}
}
