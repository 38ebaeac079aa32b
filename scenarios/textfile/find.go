package textfile

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Find returns a path that is no folder as it is. For a folder it lists the wanted files in and
// below it, in order, without hidden ones and the debris that macOS leaves in archives.
func Find(root string, wanted func(path string) bool) ([]string, error) {
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		return []string{root}, nil //nolint:nilerr // reading the path will say what is wrong with it
	}
	var found []string
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := name != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__MACOSX")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		path := filepath.Join(root, name)
		if info, err := os.Stat(path); !hidden && (err != nil || info.Mode().IsRegular()) && wanted(path) {
			found = append(found, path)
		}
		return nil
	})
	return found, err
}

// IsGenerated says whether a name is hidden, or is that of a folder which a build or a package tool fills.
func IsGenerated(name string) bool {
	folders := []string{"bin", "obj", "target", "node_modules", "vendor", "venv", "__pycache__", "__macosx"}
	return strings.HasPrefix(name, ".") || slices.Contains(folders, strings.ToLower(name))
}
