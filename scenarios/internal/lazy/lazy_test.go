package lazy_test

import (
	"testing"

	_ "github.com/boneyard/boneyard/scenarios/catalog"
	_ "github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	_ "github.com/boneyard/boneyard/scenarios/yamlform"
)

func TestEveryPatternCompiles(t *testing.T) {
	count := lazy.CompileAll()
	if count < 150 {
		t.Errorf("only %d patterns were imported", count)
	}
}
