package tree

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// largeBytes is the size from which Clone shares a library.
const largeBytes = 256 << 10

var (
	madeFolders = []string{"bin", "obj", "node_modules", "venv", "__pycache__", "packages", "__macosx"}
	libraries   = []string{".dll", ".so", ".dylib", ".a", ".lib", ".pdb", ".node"}
)

// Sources lists a folder's regular files, without hidden ones and those that builds make.
func Sources(dir string) (names []string) {
	_ = walk(dir, func(name string, info fs.FileInfo) error {
		isSkipped := name != "." && (strings.HasPrefix(info.Name(), ".") || slices.Contains(madeFolders, strings.ToLower(info.Name())))
		switch {
		case len(names) == MaxEntries:
			return fs.SkipAll
		case info.IsDir() && isSkipped:
			return fs.SkipDir
		case info.Mode().IsRegular() && !isSkipped:
			names = append(names, name)
		}
		return nil
	})
	return names
}

// Clone is Copy for one run of a built project, of which there may be hundreds. Large libraries become
// links to those of the original. A program that was built on Windows is left out where it was built again here.
func Clone(from, to string) error {
	return copyExcept(from, to, func(source, target string, size int64) (done bool) {
		extension := filepath.Ext(source)
		stem := strings.TrimSuffix(source, extension)
		if runtime.GOOS == "windows" {
			return false
		}
		if strings.EqualFold(extension, ".exe") {
			return isRegular(stem)
		}
		// .NET takes the folder of a program's own library for the program's folder.
		isShared := size > largeBytes && slices.Contains(libraries, extension) && !isRegular(stem+".runtimeconfig.json")
		return isShared && os.Symlink(source, target) == nil
	})
}

func isRegular(name string) bool {
	info, err := os.Lstat(name)
	return err == nil && info.Mode().IsRegular()
}

// IsPlainFolder says whether a path leads from a folder to one within it, through no link.
func IsPlainFolder(dir, name string) bool {
	home, _ := filepath.EvalSymlinks(dir)
	resolved, err := filepath.EvalSymlinks(filepath.Join(dir, name))
	return err == nil && filepath.IsLocal(name) && resolved == filepath.Join(home, name)
}
