// Package archive lists and reads the entries of an archive, which it knows by its content.
package archive

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// Entry is a file, a folder or a link.
type Entry struct {
	// Name is as the archive has it, in any code page and with any separator.
	Name string
	Mode fs.FileMode
	// Size is what the archive claims.
	Size uint64
	// Link is the target of a link. If it is empty, that of a symbolic link is the content. A regular
	// file with a Link is a copy of that earlier entry.
	Link string
	// Open works only while the entry is being visited.
	Open func() (io.ReadCloser, error)
}

type walker func(file *os.File, size int64, visit func(Entry) error) error

var (
	extension = lazy.MustCompile(`(?i)\.(zipx?|rar|7z|tar|t[gx]z|tbz2?|(tar\.)?(gz|bz2|xz|zst))$`)
	// packaged files are archives only to the programs that use them.
	packaged = lazy.MustCompile(`(?i)\.(docx|xlsx|pptx|od[tspg]|pages|key|numbers|epub|[jwe]ar|whl|egg|s?nupkg|vsix|vsdx|apk|npz)$`)
)

// Named says whether a name has the extension of an archive.
func Named(name string) bool { return extension.MatchString(name) }

// Stem is a name without such an extension.
func Stem(name string) string { return extension.ReplaceAllString(name, "") }

// Is says whether a file is an archive, or is named as if it were.
func Is(path string) bool {
	return Named(path) || !packaged.MatchString(path) && walkerFor(head(path)) != nil
}

// Indexed says whether an archive can be listed without unpacking it.
func Indexed(path string) bool {
	start := head(path)
	return strings.HasPrefix(start, zipMark) || strings.HasPrefix(start, sevenZipMark)
}

// Start reads the first bytes of a regular file. Opening anything else could block.
func Start(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is no regular file", filepath.Base(path))
	}
	if err != nil {
		return nil, err
	}
	return Entry{Open: func() (io.ReadCloser, error) { return os.Open(path) }}.Start(limit)
}

// Start reads the first bytes of an entry.
func (e Entry) Start(limit int64) ([]byte, error) {
	content, err := e.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	return io.ReadAll(io.LimitReader(content, limit))
}

func head(path string) string {
	start, _ := Start(path, tarBlock)
	return string(start)
}

func walkerFor(start string) walker {
	switch {
	case strings.HasPrefix(start, zipMark), strings.HasPrefix(start, "PK\x05\x06"):
		return walkZip
	case strings.HasPrefix(start, sevenZipMark):
		return walkSevenZip
	case strings.HasPrefix(start, rarMark):
		return walkRar
	case isTar(start), decompressorFor(start) != nil:
		return walkStream
	}
	return nil
}

// Walk visits each entry, and stops at the first error.
func Walk(path string, visit func(Entry) error) (err error) {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	// A decoder that trips over one student's bytes must not end the grading of the class.
	defer func() {
		cause := recover()
		if cause != nil {
			err = fmt.Errorf("%s is damaged: %v", filepath.Base(path), cause)
		}
	}()
	walk := walkerFor(head(path))
	if walk == nil {
		// A zip's index is at its end, so anything may come first.
		walk = walkZip
	}
	return walk(file, info.Size(), visit)
}

var errEncrypted = errors.New("it needs a password")
