// Package archive lists and reads the entries of an archive, which it knows by its content.
package archive

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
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

// File is an archive, or a file that may be one: OnDisk, or a tree.Path.
type File interface {
	// Open refuses all but a regular file.
	Open() (*os.File, error)
	String() string
}

// OnDisk is a file that staff have named.
type OnDisk string

func (f OnDisk) String() string { return string(f) }

// Open looks first, since opening a pipe would block.
func (f OnDisk) Open() (*os.File, error) {
	info, err := os.Stat(string(f))
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is no regular file", info.Name())
	}
	if err != nil {
		return nil, err
	}
	return os.Open(string(f))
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
func Is(f File) bool {
	return Named(f.String()) || !packaged.MatchString(f.String()) && walkerFor(head(f)) != nil
}

// Indexed says whether an archive can be listed without unpacking it.
func Indexed(f File) bool {
	start := head(f)
	return strings.HasPrefix(start, zipMark) || strings.HasPrefix(start, sevenZipMark)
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

func head(f File) string {
	start, _ := Entry{Open: func() (io.ReadCloser, error) { return f.Open() }}.Start(tarBlock)
	return string(start)
}

func headOf(file *os.File) string {
	start := make([]byte, tarBlock)
	size, _ := file.ReadAt(start, 0)
	return string(start[:size])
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
func Walk(f File, visit func(Entry) error) error {
	file, err := f.Open()
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	if runtime.GOOS == "linux" && choosesMemory(file) {
		return walkApart(file, visit)
	}
	return walkHere(file, visit)
}

// choosesMemory says whether an archive tells its decoder how much memory to take.
func choosesMemory(file *os.File) bool {
	start := headOf(file)
	for _, mark := range []string{sevenZipMark, rarMark, xzMark, zstdMark} {
		if strings.HasPrefix(start, mark) {
			return true
		}
	}
	return hasDictionaries(file)
}

func walkHere(file *os.File, visit func(Entry) error) (err error) {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	defer recoverFromDecoder(file.Name(), &err)
	walk := walkerFor(headOf(file))
	if walk == nil {
		// A zip's index is at its end, so anything may come first.
		walk = walkZip
	}
	return walk(file, info.Size(), visit)
}

// recoverFromDecoder keeps a decoder that trips over one student's bytes from ending the grading of the class.
func recoverFromDecoder(name string, err *error) {
	cause := recover()
	if cause != nil {
		*err = fmt.Errorf("%s is damaged: %v", filepath.Base(name), cause)
	}
}

var errEncrypted = errors.New("it needs a password")
