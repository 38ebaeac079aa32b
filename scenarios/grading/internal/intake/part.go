package intake

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// Part is where some of a submission's files are.
type Part struct {
	// Path is a folder, an archive or any other file.
	Path string
	// Member, if set, picks one file or folder of the archive at Path.
	Member string
	// Entries, if set, finds those of the Member without a search.
	Entries *archive.Selection
	// As is the name that a single file gets. Without it the part is the contents of a folder or an archive.
	As string
	// nested, if set, is an archive among the unpacked files, and stands for Path.
	nested archive.File
}

func (p Part) file() archive.File {
	if p.nested != nil {
		return p.nested
	}
	return archive.OnDisk(p.Path)
}

func (p Part) String() string {
	return filepath.Join(p.Path, p.Member)
}

func (p Part) isFolder() bool {
	info, err := os.Stat(p.Path)
	return err == nil && info.IsDir()
}

// walk visits the entries by their clean names within the part.
func (p Part) walk(visit func(archive.Entry) error) error {
	if p.isFolder() || p.Member == "" && p.As != "" {
		return p.walkDisk(visit)
	}
	walk := func(visit func(archive.Entry) error) error { return archive.Walk(p.file(), visit) }
	if p.Entries != nil {
		walk = p.Entries.Walk
	}
	return walk(func(e archive.Entry) error {
		if strings.HasSuffix(e.Name, "/") || strings.HasSuffix(e.Name, `\`) {
			e.Mode = fs.ModeDir
		}
		name, inside := p.within(e.Name)
		if !inside {
			return nil
		}
		e.Name = name
		if e.Link != "" && e.Mode.IsRegular() {
			e.Link, _ = p.within(e.Link)
		}
		return visit(e)
	})
}

func (p Part) within(name string) (string, bool) {
	if p.Member == "" {
		return CleanName(name), true
	}
	if CleanName(name) == p.Member {
		return path.Clean(p.As), true
	}
	// The member is cut off before the name is cleaned, so that ".." cannot reach another student's files.
	parts := strings.Split(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"), "/")
	for i := range parts {
		if parts[i] == ".." {
			break
		}
		if CleanName(path.Join(parts[:i+1]...)) == p.Member {
			return path.Join(p.As, CleanName(path.Join(parts[i+1:]...))), true
		}
	}
	return CleanName(name), false
}

// walkDisk follows no link but the part itself, which staff have named.
func (p Part) walkDisk(visit func(archive.Entry) error) error {
	info, err := os.Stat(p.Path)
	if err != nil {
		return err
	}
	err = visit(entryOf(p.file(), path.Clean(p.As), info))
	if err != nil || !info.IsDir() {
		return err
	}
	return tree.At(p.Path).Walk(func(file tree.Path, info fs.FileInfo) error {
		if IsDebris(info.Name()) {
			return fs.SkipDir
		}
		e := entryOf(file, path.Join(p.As, CleanName(file.Name)), info)
		if info.Mode()&fs.ModeSymlink != 0 {
			e.Link, _ = file.Readlink()
		}
		return visit(e)
	})
}

func entryOf(file archive.File, name string, info fs.FileInfo) archive.Entry {
	e := archive.Entry{Name: name, Mode: info.Mode(), Open: func() (io.ReadCloser, error) { return file.Open() }}
	if e.Mode.IsRegular() {
		e.Size = uint64(info.Size())
	}
	return e
}

// Read hands over the content of a part that is one file.
func (p Part) Read(use func(io.Reader) error) error {
	p.As = "file"
	return p.walk(func(e archive.Entry) error {
		content, err := e.Open()
		if err != nil {
			return err
		}
		return errors.Join(use(content), content.Close())
	})
}
