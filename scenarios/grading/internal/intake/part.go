package intake

import (
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
)

// Part is where some of a submission's files are.
type Part struct {
	// Path is a folder, an archive or any other file.
	Path string
	// Member, if set, picks one file or folder of the archive at Path.
	Member string
	// As is the name that a single file gets. Without it the part is the contents of a folder or an archive.
	As string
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
	return archive.Walk(p.Path, func(e archive.Entry) error {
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

// walkDisk follows no link but the part itself.
func (p Part) walkDisk(visit func(archive.Entry) error) error {
	root, err := filepath.EvalSymlinks(p.Path)
	if err != nil {
		return err
	}
	return filepath.WalkDir(root, func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if file != root && entry.IsDir() && IsDebris(entry.Name()) {
			return fs.SkipDir
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		name, _ := filepath.Rel(root, file)
		e := archive.Entry{Name: path.Join(p.As, CleanName(name)), Mode: info.Mode(), Open: func() (io.ReadCloser, error) { return os.Open(file) }}
		if e.Mode.IsRegular() {
			e.Size = uint64(info.Size())
		} else {
			e.Link, _ = os.Readlink(file)
		}
		return visit(e)
	})
}

// Read gives the start of a part that is one file.
func (p Part) Read(limit int64) (data []byte, err error) {
	p.As = "file"
	err = p.walk(func(e archive.Entry) (err error) {
		data, err = e.Start(limit)
		return err
	})
	return data, err
}
