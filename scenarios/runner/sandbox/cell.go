package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// Cell is the folder of one submission's grading. No two submissions share a cache, or anything else that they can write.
//
// The cell itself stays the grader's, and is never mounted. So student code can change what is in each of its
// folders, and cannot put a link in the place of one.
type Cell string

// Work holds the submission.
func (c Cell) Work() tree.Path { return tree.At(c.work()) }

// File names one of the grader's own in the cell.
func (c Cell) File(name string) string { return filepath.Join(string(c), name) }

func (c Cell) work() string     { return c.File("work") }
func (c Cell) home() string     { return c.File("home") }
func (c Cell) tmp() string      { return c.File("tmp") }
func (c Cell) accounts() string { return c.File("passwd") }

// Only the worker sees the rest. A command is shown no more than its own folder from each.
func (c Cell) runs() string   { return c.File("runs") }
func (c Cell) layers() string { return c.File("layers") }
func (c Cell) views() string  { return c.File("views") }

// written lists the folders that hold what student code writes.
func (c Cell) written() []string { return []string{c.work(), c.home(), c.tmp(), c.runs(), c.layers()} }

func (c Cell) folders() []string { return append(c.written(), c.views()) }

// NewCell makes one in a folder that every user may pass through.
func NewCell(parent string) (Cell, error) {
	dir, err := os.MkdirTemp(parent, "cell-")
	if err != nil {
		return "", err
	}
	err = os.Chmod(dir, 0o755)
	for _, folder := range Cell(dir).folders() {
		err = errors.Join(err, os.Mkdir(folder, 0o700))
	}
	return Cell(dir), err
}

// Remove may be called once nothing runs in the cell.
func (c Cell) Remove() {
	tree.Discard(string(c))
}

// Hand gives the folders of a filled cell to the sandbox's user. It comes once, before any student code has run there.
func (s *Sandbox) Hand(cell Cell) error {
	err := s.writeAccounts(cell)
	if err != nil || s.Account == nil {
		return err
	}
	for _, folder := range cell.folders() {
		err = errors.Join(err, s.Give(folder))
	}
	return cmp.Or(err, cell.Work().Walk(func(file tree.Path, _ fs.FileInfo) error {
		return file.Lchown(s.Account.UID, s.Account.GID)
	}))
}

// Give makes one of the grader's own files that of the sandbox's user.
func (s *Sandbox) Give(path string) error {
	if s.Account == nil {
		return nil
	}
	return os.Lchown(path, s.Account.UID, s.Account.GID)
}

// writeAccounts makes the sandbox's /etc/passwd, since Java takes its home from there and not from HOME.
func (s *Sandbox) writeAccounts(cell Cell) error {
	_, err := os.Stat("/etc/passwd")
	if s.Off || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	account := cmp.Or(s.Account, &process.User{UID: os.Getuid(), GID: os.Getgid()})
	line := fmt.Sprintf("student:x:%d:%d::%s:/bin/sh\n", account.UID, account.GID, strings.ReplaceAll(cell.home(), ":", ""))
	return cmp.Or(os.WriteFile(cell.accounts(), []byte(line), 0o600), s.Give(cell.accounts()))
}
