package intercept

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

const maxLinks = 10_000

// drive may come after a folder, since .NET takes such a path for a relative one.
var drive = lazy.MustCompile(`(^|/)[A-Za-z]:([\\/]|$)`)

// WindowsFolder is where links may be made, and all that they may lead to.
type WindowsFolder struct {
	// Root has an absolute anchor without links.
	Root tree.Path
	// Shows, if set, says which paths outside Root the program can see.
	Shows func(path string) bool
	// Known lists the files that a path under a drive may mean, by their last part alone.
	Known []string
	// Anywhere has the files that a path to nothing means, by its last part in lower case.
	Anywhere map[string]string
	// OnMiss, if set, is told of each path in Root that Windows would not find either.
	OnMiss func(tree.Path)

	mu   sync.Mutex
	made []tree.Path
}

// Resolve finds what Windows would open for a path, from a folder, on its author's machine. It gives "" if that is nothing.
func (f *WindowsFolder) Resolve(dir, name string) string {
	found := f.follow(dir, name)
	_, isWithin := f.Root.Locate(onWindows(dir, name))
	if found != "" || !isWithin && !drive.MatchString(name) {
		return found
	}
	return f.Anywhere[strings.ToLower(filepath.Base(onWindows(dir, name)))]
}

// onWindows takes ".." away before it looks at the disk, as Windows does.
func onWindows(dir, name string) string {
	if strings.HasPrefix(name, "/") {
		dir = "/"
	}
	return filepath.Join(append([]string{dir}, split(name)...)...)
}

func (f *WindowsFolder) follow(dir, name string) string {
	if drive.MatchString(name) {
		_, rest, _ := strings.Cut(name, drive.FindString(name))
		return f.underDrive(split(rest))
	}
	whole := onWindows(dir, name)
	if f.exists(whole) {
		return whole
	}
	file, isWithin := f.Root.Locate(whole)
	if !isWithin {
		return ""
	}
	return descend(f.Root, split(file.From(f.Root)))
}

func split(name string) []string {
	return strings.FieldsFunc(name, func(r rune) bool { return r == '/' || r == '\\' })
}

// typeOf says what a program would find at a path. A link that leads out of Root counts as a regular file, unseen.
func (f *WindowsFolder) typeOf(name string) (kind fs.FileMode, exists bool) {
	file, isWithin := f.Root.Locate(name)
	if isWithin {
		return typeWithin(file)
	}
	if f.Shows != nil && !f.Shows(name) {
		return 0, false
	}
	info, err := os.Stat(name)
	if err != nil {
		return 0, false
	}
	return info.Mode().Type(), true
}

func typeWithin(file tree.Path) (kind fs.FileMode, exists bool) {
	info, err := file.Stat()
	if err == nil {
		return info.Mode().Type(), true
	}
	if errors.Is(err, fs.ErrNotExist) {
		return 0, false
	}
	resolved, err := file.Resolved()
	if err == nil && resolved.IsFolder() {
		return fs.ModeDir, true
	}
	return 0, err == nil || errors.Is(err, tree.ErrLeadsOut)
}

func (f *WindowsFolder) exists(name string) bool {
	_, exists := f.typeOf(name)
	return exists
}

// IsFile says whether a program would find a regular file at an absolute path.
func (f *WindowsFolder) IsFile(name string) bool {
	kind, exists := f.typeOf(name)
	return exists && kind.IsRegular()
}

// underDrive takes the longest end of the path that the root, or a folder in it, has.
func (f *WindowsFolder) underDrive(parts []string) string {
	tops, _ := f.Root.List()
	for first := range parts {
		found := descend(f.Root, parts[first:])
		for i := 0; found == "" && i < len(tops); i++ {
			found = descend(f.Root.Join(tops[i].Name()), parts[first:])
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

func descend(dir tree.Path, parts []string) string {
	for _, part := range parts {
		name := child(dir, part)
		if name == "" || part == ".." {
			return ""
		}
		dir = dir.Join(name)
	}
	return dir.String()
}

// child prefers the exact name, then another case, then a program without .exe.
func child(dir tree.Path, name string) string {
	_, exists := typeWithin(dir.Join(name))
	if exists {
		return name
	}
	entries, _ := dir.List()
	program, isProgram := strings.CutSuffix(strings.ToLower(name), ".exe")
	found := ""
	for _, entry := range entries {
		switch {
		case strings.EqualFold(entry.Name(), name):
			return entry.Name()
		case isProgram && !entry.IsDir() && strings.EqualFold(entry.Name(), program):
			found = entry.Name()
		}
	}
	return found
}

// Mend makes the links that a path needs, if Windows would find it and Linux would not.
func (f *WindowsFolder) Mend(dir func() string, name string) {
	current := "/"
	if !strings.HasPrefix(name, "/") {
		current = dir()
	}
	_, isWithin := f.Root.Locate(filepath.Join(current, name))
	// The kernel looks at each part before a "..", which Join has taken away.
	if !isWithin || !strings.Contains(name, "..") && f.exists(filepath.Join(current, name)) {
		return
	}
	target := f.Resolve(current, name)
	if target == "" {
		f.miss(onWindows(current, name))
		return
	}
	if drive.MatchString(name) || f.follow(current, name) == "" {
		f.link(filepath.Join(current, name), target)
		return
	}
	for part := range strings.SplitSeq(name, "/") {
		current = f.mendPart(current, part)
		if current == "" {
			return
		}
	}
}

func (f *WindowsFolder) miss(name string) {
	file, isWithin := f.Root.Locate(name)
	if isWithin && f.OnMiss != nil {
		f.OnMiss(file)
	}
}

// mendPart returns where one part of a path leads from a folder, or "".
func (f *WindowsFolder) mendPart(dir, part string) string {
	name := filepath.Join(dir, part)
	next, isWithin := f.Root.Locate(name)
	if !isWithin {
		return name
	}
	if !f.exists(name) {
		f.link(name, f.follow(dir, part))
	}
	resolved, err := next.Resolved()
	if err != nil {
		return ""
	}
	return resolved.String()
}

// link is relative, so that it stays right in a copy of the folder.
func (f *WindowsFolder) link(name, target string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	link, isWithin := f.Root.Locate(name)
	relative, err := filepath.Rel(filepath.Dir(name), target)
	if err != nil || !isWithin || len(f.made) == maxLinks {
		return
	}
	err = errors.Join(link.Parent().MkdirAll(), link.Symlink(relative))
	if err == nil {
		f.made = append(f.made, link)
	}
}

// Undo removes the links that were made.
func (f *WindowsFolder) Undo() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, link := range slices.Backward(f.made) {
		info, err := link.Lstat()
		if err == nil && info.Mode()&fs.ModeSymlink != 0 {
			_ = link.Remove()
		}
	}
	f.made = nil
}

// Handler mends each path that a command uses. It is nil where the kernel cannot do that.
func (f *WindowsFolder) Handler() Handler {
	if Available() != nil {
		return nil
	}
	return func(call Call) bool {
		f.Mend(call.Dir, call.Path)
		return false
	}
}
