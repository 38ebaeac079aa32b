package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Cell is the folder of one submission's grading. No two submissions share a cache, or anything else that they can write.
type Cell string

// Work holds the submission.
func (c Cell) Work() string { return filepath.Join(string(c), "work") }

func (c Cell) home() string     { return filepath.Join(string(c), "home") }
func (c Cell) runs() string     { return filepath.Join(string(c), "runs") }
func (c Cell) tmp() string      { return filepath.Join(string(c), "tmp") }
func (c Cell) accounts() string { return filepath.Join(string(c), "passwd") }

func (c Cell) layers() string { return filepath.Join(string(c), "layers") }
func (c Cell) views() string  { return filepath.Join(string(c), "views") }

// overlaid lists the folders that isolated servers all read, and write only in layers of their own.
func (c Cell) overlaid() []string { return []string{c.Work(), c.home()} }

func (c Cell) writable() []string { return []string{c.Work(), c.home(), c.runs(), c.tmp()} }

func (c Cell) binds() (arguments []string) {
	for _, folder := range c.writable() {
		arguments = append(arguments, "--bind", folder, folder)
	}
	return arguments
}

// NewCell makes one in a folder that every user may pass through.
func NewCell(parent string) (Cell, error) {
	dir, err := os.MkdirTemp(parent, "cell-")
	if err != nil {
		return "", err
	}
	for _, folder := range Cell(dir).writable() {
		err = errors.Join(err, os.Mkdir(folder, 0o755))
	}
	return Cell(dir), err
}

// writeAccounts makes the sandbox's /etc/passwd, since Java takes its home from there and not from HOME.
func (s *Sandbox) writeAccounts(cell Cell) error {
	_, err := os.Stat("/etc/passwd")
	if s.Off || errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	uid, gid := os.Getuid(), os.Getgid()
	if s.account != nil {
		uid, gid = s.account.UID, s.account.GID
	}
	line := fmt.Sprintf("student:x:%d:%d::%s:/bin/sh\n", uid, gid, strings.ReplaceAll(cell.home(), ":", ""))
	return os.WriteFile(cell.accounts(), []byte(line), 0o644)
}
