package textfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write replaces a file atomically: readers, and a crash, see the old content or the new.
func Write(path string, content func(io.Writer) error) error {
	if err := write(path, content); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// WriteString is Write for content that is at hand.
func WriteString(path, content string) error {
	return Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	})
}

// unfinishedPrefix starts the name of a file until it is whole.
const unfinishedPrefix = ".writing-"

// IsUnfinished says whether a name is that of a file which Write has not completed.
func IsUnfinished(name string) bool {
	return strings.HasPrefix(name, unfinishedPrefix)
}

// write leaves the permissions to the umask, and opens a file that it replaces to nobody new.
func write(path string, content func(io.Writer) error) error {
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	replaced, err := os.Stat(path)
	if err == nil {
		mode &= replaced.Mode()
	}
	name := filepath.Join(filepath.Dir(path), unfinishedPrefix+rand.Text())
	temporary, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(name) }()
	buffered := bufio.NewWriter(temporary)
	err = errors.Join(content(buffered), buffered.Flush(), temporary.Sync(), temporary.Close())
	if err != nil {
		return err
	}
	return os.Rename(name, path)
}
