package tree

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// TempDir is os.TempDir as an absolute path without links, so that it means the same in every folder and in a sandbox.
func TempDir() string {
	dir, _ := filepath.Abs(os.TempDir())
	resolved, _ := filepath.EvalSymlinks(dir)
	return cmp.Or(resolved, dir)
}

// NewTemp makes a private folder in TempDir. Discard removes it.
func NewTemp(prefix string) (string, error) {
	dir, err := os.MkdirTemp(TempDir(), prefix)
	if err != nil {
		return "", textfile.Hintf("make room there, or name another folder with TMPDIR", "the temporary folder cannot be written: %v", err)
	}
	return dir, nil
}

// Discard removes an anchor, or a folder of anchors, as far as it can.
func Discard(dir string) {
	if dir != "" {
		_ = At(filepath.Dir(dir)).Join(filepath.Base(dir)).Remove()
	}
}

// Renew makes the anchor an empty folder, whatever was in its place.
func (p Path) Renew() error {
	Discard(p.Anchor)
	return os.Mkdir(p.Anchor, 0o700)
}

// CheckRuns fails for a program that Boneyard has put in TempDir, if that folder lets none be run.
func CheckRuns(program Path) error {
	_, err := exec.LookPath(program.String())
	if err != nil {
		return textfile.Hintf("name a folder that allows programs with TMPDIR", "no program can be run in the temporary folder, which is mounted noexec (TMPDIR is %s)", os.TempDir())
	}
	return nil
}
