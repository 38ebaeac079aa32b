// Package tree copies and unpacks folders that somebody else made, within limits.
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

func refusef(format string, args ...any) error {
	return Refusal(fmt.Sprintf(format, args...))
}

// tally counts towards the limits.
type tally struct {
	entries int
	bytes   uint64
}

func (t *tally) add(size uint64) error {
	t.entries++
	t.bytes += min(size, MaxBytes+1)
	switch {
	case t.entries > MaxEntries:
		return refusef("it has more than the limit of %d files", MaxEntries)
	case t.bytes > MaxBytes:
		return refusef("it holds more than the limit of %d MB", MaxBytes>>20)
	}
	return nil
}

// walk visits all but .git, without following links.
func walk(dir string, visit func(name string, info fs.FileInfo) error) error {
	return fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		return visit(name, info)
	})
}

// Measure refuses a folder that is over the limits.
func Measure(dir string) error {
	var t tally
	return walk(dir, func(_ string, info fs.FileInfo) error { return t.add(uint64(info.Size())) })
}

// Copy fills an existing folder from another. Links stay links, and are never followed.
func Copy(from, to string) error {
	if err := Measure(from); err != nil {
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
		case !info.Mode().IsRegular():
			return nil
		}
		file, err := os.Open(source)
		if err != nil {
			return err
		}
		return errors.Join(create(target, file, info.Mode()&0o111 != 0), file.Close())
	})
}

func create(path string, content io.Reader, executable bool) error {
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
	return errors.Join(create(to, file, true), file.Close(), os.Chmod(to, 0o755))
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
