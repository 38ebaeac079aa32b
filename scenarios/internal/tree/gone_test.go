package tree

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileThatIsRemovedDuringACopyIsLeftOut(t *testing.T) {
	from, to := t.TempDir(), t.TempDir()
	for _, name := range []string{"a", "b", "c"} {
		err := os.WriteFile(filepath.Join(from, name), nil, 0o644)
		if err != nil {
			t.Fatal(err)
		}
	}
	err := copyExcept(At(from), At(to), func(source, _ Path, _ fs.FileInfo) bool {
		if source.Base() == "a" {
			_, _ = source.Remove(), os.Remove(filepath.Join(from, "b"))
		}
		return false
	})
	copied, _ := os.ReadDir(to)
	if err != nil || len(copied) != 1 {
		t.Errorf("got %v, %v", copied, err)
	}
}
