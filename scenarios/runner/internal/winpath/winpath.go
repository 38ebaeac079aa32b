// Package winpath makes the paths work that a program from Windows uses: with backslashes, in another
// letter case, with .exe, or under a drive. It makes each missing name as a link.
package winpath

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const maxLinks = 10_000

var drive = lazy.MustCompile(`^[A-Za-z]:([\\/]|$)`)

// Folder is where links may be made, and all that they may lead to.
type Folder struct {
	// Root is an absolute path without links.
	Root string
	// Known lists the files that a path under a drive may mean, by their last part alone.
	Known []string

	mu   sync.Mutex
	made []string
}

// Resolve finds what Windows would open for a path, from a folder. It gives "" if that is nothing.
func (f *Folder) Resolve(dir, name string) string {
	if drive.MatchString(name) {
		return f.underDrive(split(name[2:]))
	}
	if strings.HasPrefix(name, "/") {
		dir = "/"
	}
	// Windows takes ".." away before it looks at the disk.
	whole := filepath.Join(append([]string{dir}, split(name)...)...)
	if exists(whole) {
		return whole
	}
	relative, err := filepath.Rel(f.Root, whole)
	if err != nil || !filepath.IsLocal(relative) {
		return ""
	}
	return descend(f.Root, split(relative))
}

func split(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return r == '/' || r == '\\' })
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// underDrive takes the longest end of the path that the root, or a folder in it, has.
func (f *Folder) underDrive(parts []string) string {
	tops, _ := os.ReadDir(f.Root)
	for first := range parts {
		found := descend(f.Root, parts[first:])
		for i := 0; found == "" && i < len(tops); i++ {
			found = descend(filepath.Join(f.Root, tops[i].Name()), parts[first:])
		}
		if found != "" {
			return found
		}
	}
	for _, known := range f.Known {
		if len(parts) > 0 && strings.EqualFold(filepath.Base(known), parts[len(parts)-1]) {
			return known
		}
	}
	return ""
}

func descend(dir string, parts []string) string {
	for _, part := range parts {
		dir = child(dir, part)
		if dir == "" || part == ".." {
			return ""
		}
	}
	return dir
}

// child prefers the exact name, then another case, then a program without .exe.
func child(dir, name string) string {
	if exists(filepath.Join(dir, name)) {
		return filepath.Join(dir, name)
	}
	entries, _ := os.ReadDir(dir)
	program, isProgram := strings.CutSuffix(strings.ToLower(name), ".exe")
	found := ""
	for _, entry := range entries {
		switch {
		case strings.EqualFold(entry.Name(), name):
			return filepath.Join(dir, entry.Name())
		case isProgram && !entry.IsDir() && strings.EqualFold(entry.Name(), program):
			found = filepath.Join(dir, entry.Name())
		}
	}
	return found
}

// Mend makes the links that a path needs, if Windows would find it and Linux would not.
func (f *Folder) Mend(dir func() string, name string) {
	current := "/"
	if !strings.HasPrefix(name, "/") {
		current = dir()
	}
	if !strings.HasPrefix(filepath.Join(current, name), f.Root) || exists(current+"/"+name) {
		return
	}
	target := f.Resolve(current, name)
	if target == "" {
		return
	}
	if drive.MatchString(name) && strings.Contains(name, "/") {
		f.link(filepath.Join(current, name), target)
		return
	}
	for part := range strings.SplitSeq(name, "/") {
		next := filepath.Join(current, part)
		if !exists(next) {
			f.link(next, f.Resolve(current, part))
		}
		current, _ = filepath.EvalSymlinks(next)
		if current == "" {
			return
		}
	}
}

// link is relative, so that it stays right in a copy of the folder.
func (f *Folder) link(name, target string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	// Through a root, so that no link of the submission's leads a write elsewhere.
	root, err := os.OpenRoot(f.Root)
	if err != nil {
		return
	}
	defer func() { _ = root.Close() }()
	within, _ := filepath.Rel(f.Root, name)
	relative, err := filepath.Rel(filepath.Dir(name), target)
	if err != nil || len(f.made) == maxLinks || root.MkdirAll(filepath.Dir(within), 0o755) != nil {
		return
	}
	if root.Symlink(relative, within) == nil {
		f.made = append(f.made, within)
	}
}

// Undo removes the links that were made.
func (f *Folder) Undo() {
	f.mu.Lock()
	defer f.mu.Unlock()
	root, err := os.OpenRoot(f.Root)
	if err != nil {
		return
	}
	defer func() { _ = root.Close() }()
	for _, name := range slices.Backward(f.made) {
		info, err := root.Lstat(name)
		if err == nil && info.Mode()&fs.ModeSymlink != 0 {
			_ = root.Remove(name)
		}
	}
	f.made = nil
}
