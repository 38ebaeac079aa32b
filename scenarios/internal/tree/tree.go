// Package tree copies and measures folders that somebody else made, within limits.
package tree

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Limits on a folder or an archive.
const (
	MaxBytes   = 1 << 30
	MaxEntries = 100_000
)

// Refusal is an error that the content causes, rather than the machine.
type Refusal string

func (r Refusal) Error() string {
	return string(r)
}

// Refusef returns a Refusal.
func Refusef(format string, args ...any) error {
	return Refusal(fmt.Sprintf(format, args...))
}

// Tally counts towards the limits.
type Tally struct {
	// Extra is how many times the limits it allows on top of them.
	Extra int

	entries int
	bytes   uint64
}

// Add counts an entry.
func (t *Tally) Add(size uint64) error {
	t.entries++
	return t.Grow(size)
}

// Grow counts more bytes of an entry.
func (t *Tally) Grow(size uint64) error {
	maxEntries, maxBytes := (1+t.Extra)*MaxEntries, uint64(1+t.Extra)*MaxBytes
	t.bytes += min(size, maxBytes+1)
	switch {
	case t.entries > maxEntries:
		return Refusef("it has more than the limit of %d files", maxEntries)
	case t.bytes > maxBytes:
		return Refusef("it holds more than the limit of %d MB", maxBytes>>20)
	}
	return nil
}

// Measure counts a folder. What vanishes or cannot be read meanwhile does not end the count.
func (t *Tally) Measure(dir string) error {
	return filepath.WalkDir(dir+string(filepath.Separator), func(_ string, entry fs.DirEntry, unreadable error) error {
		size := int64(0)
		if unreadable == nil {
			info, err := entry.Info()
			if err == nil {
				size = info.Size()
			}
		}
		return t.Add(uint64(size))
	})
}

// walk visits all but .git, without following links.
func walk(dir string, visit func(name string, info fs.FileInfo) error) error {
	return filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		info, err := entry.Info()
		if err != nil {
			return unlessGone(err)
		}
		name, _ := filepath.Rel(dir, path)
		return visit(filepath.ToSlash(name), info)
	})
}

// Copy fills an existing folder from another. Links stay links, and are never followed.
func Copy(from, to string) error {
	return copyExcept(from, to, func(string, string, int64) bool { return false })
}

// copyExcept lets special deal with a regular file first.
func copyExcept(from, to string, special func(source, target string, size int64) (done bool)) error {
	var t Tally
	err := walk(from, func(_ string, info fs.FileInfo) error { return t.Add(uint64(info.Size())) })
	if err != nil {
		return err
	}
	return walk(from, func(name string, info fs.FileInfo) error {
		source, target := filepath.Join(from, name), filepath.Join(to, name)
		switch {
		case info.IsDir():
			return os.MkdirAll(target, 0o755)
		case info.Mode()&fs.ModeSymlink != 0:
			destination, err := os.Readlink(source)
			if err != nil {
				return err
			}
			return os.Symlink(destination, target)
		case !info.Mode().IsRegular() || special(source, target, info.Size()):
			return nil
		}
		file, err := os.Open(source)
		if err != nil {
			return unlessGone(err)
		}
		return errors.Join(Create(target, file, info.Mode()&0o111 != 0), file.Close())
	})
}

// Create writes a file.
func Create(path string, content io.Reader, executable bool) error {
	mode := fs.FileMode(0o644)
	if executable {
		mode = 0o755
		// A child that is forked while an executable is open for writing makes it busy.
		syscall.ForkLock.RLock()
		defer syscall.ForkLock.RUnlock()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}

// CopyExecutable copies one program.
func CopyExecutable(from, to string) error {
	file, err := os.Open(from)
	if err != nil {
		return err
	}
	return errors.Join(Create(to, file, true), file.Close(), os.Chmod(to, 0o755))
}

// Digest is the same for folders with the same names, contents, run bits and links.
func Digest(dir string) (string, error) {
	sum := sha256.New()
	err := walk(dir, func(name string, info fs.FileInfo) error {
		path := filepath.Join(dir, name)
		if !info.Mode().IsRegular() {
			destination, _ := os.Readlink(path)
			_, err := fmt.Fprintf(sum, "%q %q\n", name, destination)
			return err
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintf(sum, "%q %d %t\n", name, info.Size(), info.Mode()&0o111 != 0)
		_, err = io.Copy(sum, file)
		return errors.Join(err, file.Close())
	})
	return hex.EncodeToString(sum.Sum(nil)), err
}

// Remove deletes a folder as far as it can, also where its owner made parts of it read-only.
func Remove(dir string) {
	if os.RemoveAll(dir) == nil {
		return
	}
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	_ = os.RemoveAll(dir)
}

// unlessGone forgives a file that was removed since its folder was listed, as happens while a report is written there.
func unlessGone(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
