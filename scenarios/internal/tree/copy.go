package tree

import (
	"errors"
	"io/fs"
	"path"
	"runtime"
	"slices"
	"strings"
)

// largeBytes is the size from which Clone shares a library.
const largeBytes = 256 << 10

var libraries = []string{".dll", ".so", ".dylib", ".a", ".lib", ".pdb", ".node"}

// Copy fills an existing folder from another, without what leaveOut picks. Links stay links.
func Copy(from, to Path, leaveOut func(fs.FileInfo) bool) error {
	return copyExcept(from, to, func(_, _ Path, info fs.FileInfo) bool { return leaveOut(info) })
}

// Clone is Copy for one run of a built project, of which there may be hundreds. Large libraries become
// links to those of the original. A program that was built on Windows is left out where it was built again here.
func Clone(from, to Path) error {
	return copyExcept(from, to, func(source, target Path, info fs.FileInfo) (done bool) {
		if runtime.GOOS == "windows" || !info.Mode().IsRegular() {
			return false
		}
		extension := path.Ext(info.Name())
		stem := strings.TrimSuffix(info.Name(), extension)
		if strings.EqualFold(extension, ".exe") {
			return source.Parent().Join(stem).IsRegular()
		}
		if info.Size() <= largeBytes || !slices.Contains(libraries, extension) {
			return false
		}
		// .NET takes the folder of a program's own library for the program's folder.
		if source.Parent().Join(stem + ".runtimeconfig.json").IsRegular() {
			return false
		}
		return target.Symlink(source.String()) == nil
	})
}

// copyExcept lets special deal with each entry first.
func copyExcept(from, to Path, special func(source, target Path, info fs.FileInfo) (done bool)) error {
	var tally Tally
	err := from.Walk(func(_ Path, info fs.FileInfo) error { return tally.Add(uint64(info.Size())) })
	if err != nil {
		return err
	}
	return from.Walk(func(source Path, info fs.FileInfo) error {
		target := to.Join(source.From(from))
		done := special(source, target, info)
		switch {
		case done:
			return fs.SkipDir
		case info.IsDir():
			return target.MkdirAll()
		case info.Mode()&fs.ModeSymlink != 0:
			text, err := source.Readlink()
			if err != nil {
				return err
			}
			return target.Symlink(text)
		case !info.Mode().IsRegular():
			return nil
		}
		file, err := source.Open()
		if err != nil {
			return err
		}
		return errors.Join(target.Create(file, IsExecutable(info)), file.Close())
	})
}
