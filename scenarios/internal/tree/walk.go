package tree

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Walk visits all that is below a folder, but .git. It follows no link, and visit may return fs.SkipDir.
func (p Path) Walk(visit func(Path, fs.FileInfo) error) error {
	children, err := p.List()
	if err != nil {
		return err
	}
	for _, info := range children {
		if info.IsDir() && info.Name() == ".git" {
			continue
		}
		child := p.Join(info.Name())
		err = CheckName(child.Name)
		if err == nil {
			err = visit(child, info)
		}
		if err == nil && info.IsDir() {
			err = child.Walk(visit)
		}
		// A file may go once its folder is listed, as happens while a report is written there.
		isGone := errors.Is(err, fs.ErrNotExist) && !child.Exists()
		if err != nil && !isGone && !errors.Is(err, fs.SkipDir) {
			return err
		}
	}
	return nil
}

// Sources lists a folder's regular files, without hidden ones and those that builds make.
func (p Path) Sources() (names []string) {
	_ = p.Walk(func(file Path, info fs.FileInfo) error {
		switch {
		case len(names) == MaxEntries:
			return fs.SkipAll
		case textfile.IsGenerated(info.Name()):
			return fs.SkipDir
		case info.Mode().IsRegular():
			names = append(names, file.From(p))
		}
		return nil
	})
	return names
}

// Digest is the same for folders with the same names, contents, run bits and links.
func (p Path) Digest() (string, error) {
	sum := sha256.New()
	// Stored digests have a line for the folder itself.
	_, _ = fmt.Fprintf(sum, "%q %q\n", ".", "")
	err := p.Walk(func(entry Path, info fs.FileInfo) error {
		if !info.Mode().IsRegular() {
			target, _ := entry.Readlink()
			_, err := fmt.Fprintf(sum, "%q %q\n", entry.From(p), target)
			return err
		}
		file, err := entry.Open()
		if err != nil {
			return err
		}
		_, _ = fmt.Fprintf(sum, "%q %d %t\n", entry.From(p), info.Size(), IsExecutable(info))
		_, err = io.Copy(sum, file)
		return errors.Join(err, file.Close())
	})
	return hex.EncodeToString(sum.Sum(nil)), err
}

// IsExecutable says whether a file has a run bit.
func IsExecutable(info fs.FileInfo) bool {
	return info.Mode()&0o111 != 0
}
