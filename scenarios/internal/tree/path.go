// Package tree is the only way to files that student code has made, or could have changed.
package tree

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxLinks is the kernel's limit on the links in one path.
const maxLinks = 40

// ErrLeadsOut is the cause of an error for a path that leaves its anchor.
var ErrLeadsOut = errors.New("it leads out of the folder")

// Path names a file below an anchor. Student code may change all that is in the anchor, at any moment, but
// not the way to it. Each method goes through an os.Root, so no link and no ".." takes it out of the anchor.
type Path struct {
	Anchor string
	// Name counts from the anchor, and has slashes.
	Name string
}

// At gives the path of an anchor itself.
func At(anchor string) Path {
	return Path{Anchor: anchor, Name: "."}
}

// Join gives a path below this one.
func (p Path) Join(names ...string) Path {
	return Path{Anchor: p.Anchor, Name: path.Join(p.Name, filepath.ToSlash(filepath.Join(names...)))}
}

// Parent is the folder that holds it.
func (p Path) Parent() Path {
	return Path{Anchor: p.Anchor, Name: path.Dir(p.Name)}
}

// Base is its last part.
func (p Path) Base() string {
	return filepath.Base(p.String())
}

// String is how student code would name it. It is for commands and messages, and never to be opened.
func (p Path) String() string {
	return filepath.Join(p.Anchor, p.Name)
}

// From gives its name as seen from a folder above it, with slashes.
func (p Path) From(folder Path) string {
	name, _ := filepath.Rel(folder.String(), p.String())
	return filepath.ToSlash(name)
}

// Locate is the inverse of String, for a name at or below this path.
func (p Path) Locate(absolute string) (located Path, isWithin bool) {
	name, err := filepath.Rel(p.String(), absolute)
	return p.Join(name), err == nil && filepath.IsLocal(name)
}

func get[T any](p Path, use func(root *os.Root, name string) (T, error)) (value T, err error) {
	root, err := os.OpenRoot(p.Anchor)
	if err != nil {
		return value, err
	}
	defer func() { _ = root.Close() }()
	return use(root, p.Name)
}

func (p Path) do(change func(root *os.Root, name string) error) error {
	_, err := get(p, func(root *os.Root, name string) (any, error) { return nil, change(root, name) })
	return err
}

// Stat follows links, as far as they stay within the anchor.
func (p Path) Stat() (fs.FileInfo, error) {
	return get(p, (*os.Root).Stat)
}

// Lstat describes a link itself.
func (p Path) Lstat() (fs.FileInfo, error) {
	return get(p, (*os.Root).Lstat)
}

// Exists holds for a link too, wherever it leads.
func (p Path) Exists() bool {
	_, err := p.Lstat()
	return err == nil
}

// IsFolder does not hold for a link to one.
func (p Path) IsFolder() bool {
	info, err := p.Lstat()
	return err == nil && info.IsDir()
}

// IsRegular does not hold for a link to such a file.
func (p Path) IsRegular() bool {
	info, err := p.Lstat()
	return err == nil && info.Mode().IsRegular()
}

// Readlink gives a link's text.
func (p Path) Readlink() (string, error) {
	return get(p, (*os.Root).Readlink)
}

// Resolved gives the same file by a path without links.
func (p Path) Resolved() (Path, error) {
	resolved := At(p.Anchor)
	rest := strings.Split(p.Name, "/")
	for links := 0; len(rest) > 0; {
		next := resolved.Join(rest[0])
		rest = rest[1:]
		if !filepath.IsLocal(next.Name) {
			return p, ErrLeadsOut
		}
		info, err := next.Lstat()
		if err != nil {
			return p, err
		}
		if info.Mode()&fs.ModeSymlink == 0 {
			resolved = next
			continue
		}
		links++
		target, err := next.Readlink()
		if err != nil || links > maxLinks {
			return p, cmp.Or(err, error(syscall.ELOOP))
		}
		if filepath.IsAbs(target) {
			resolved = At(p.Anchor)
			located, _ := resolved.Locate(target)
			target = located.Name
		}
		rest = append(strings.Split(filepath.ToSlash(target), "/"), rest...)
	}
	return resolved, nil
}

// open refuses a file of any other type, without waiting as it would for a pipe.
func (p Path) open(flags int, mode, wanted fs.FileMode) (*os.File, error) {
	file, err := get(p, func(root *os.Root, name string) (*os.File, error) {
		return root.OpenFile(name, flags|syscall.O_NONBLOCK, mode)
	})
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil || info.Mode().Type() != wanted {
		_ = file.Close()
		return nil, cmp.Or(err, fmt.Errorf("%s is another kind of file than expected", p.Base()))
	}
	return file, nil
}

// Open opens a regular file for reading.
func (p Path) Open() (*os.File, error) {
	return p.open(os.O_RDONLY, 0, 0)
}

// Head reads the first bytes of a regular file.
func (p Path) Head(limit int64) ([]byte, error) {
	file, err := p.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, limit))
}

// Text is textfile.ReadUpTo. The file is named by its last part.
func (p Path) Text(limit int) (*textfile.File, error) {
	data, err := p.Head(int64(limit) + 1)
	if err != nil {
		return nil, textfile.Unreadable(p.Base(), err)
	}
	return textfile.DecodeUpTo(p.Base(), MendEncoding(data), limit)
}

// List gives what a folder holds, by name.
func (p Path) List() ([]fs.FileInfo, error) {
	folder, err := p.open(os.O_RDONLY, 0, fs.ModeDir)
	if err != nil {
		return nil, err
	}
	defer func() { _ = folder.Close() }()
	children, err := folder.Readdir(maxListed)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	slices.SortFunc(children, func(a, b fs.FileInfo) int { return strings.Compare(a.Name(), b.Name()) })
	return children, err
}

// Create writes a regular file.
func (p Path) Create(content io.Reader, executable bool) error {
	mode := fs.FileMode(0o644)
	if executable {
		mode = 0o755
		// A child that is forked while an executable is open for writing makes it busy.
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	file, err := p.open(os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode, 0)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}

// Write is Create for a text, and makes the folders above the file.
func (p Path) Write(text string) error {
	err := p.Parent().MkdirAll()
	if err != nil {
		return err
	}
	return p.Create(strings.NewReader(text), false)
}

// MkdirAll makes a folder and those above it.
func (p Path) MkdirAll() error {
	return p.do(func(root *os.Root, name string) error { return root.MkdirAll(name, 0o755) })
}

// Symlink makes a link, which may lead anywhere.
func (p Path) Symlink(target string) error {
	return p.do(func(root *os.Root, name string) error { return root.Symlink(target, name) })
}

// Chmod sets the permissions.
func (p Path) Chmod(mode fs.FileMode) error {
	return p.do(func(root *os.Root, name string) error { return root.Chmod(name, mode) })
}

// Lchown changes the owner of a link itself.
func (p Path) Lchown(uid, gid int) error {
	return p.do(func(root *os.Root, name string) error { return root.Lchown(name, uid, gid) })
}

// Remove deletes a file, a link or a folder with its contents, also where its owner made parts of it read-only.
func (p Path) Remove() error {
	err := p.do((*os.Root).RemoveAll)
	if err == nil || !p.IsFolder() {
		return err
	}
	p.unlock(0)
	return p.do((*os.Root).RemoveAll)
}

func (p Path) unlock(depth int) {
	_ = p.Chmod(0o700)
	children, _ := p.List()
	for _, child := range children {
		if child.IsDir() && depth <= MaxDepth {
			p.Join(child.Name()).unlock(depth + 1)
		}
	}
}
