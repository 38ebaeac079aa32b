// Package textfile is the one place where users' files are read and results are written. It also
// holds the diagnostics that point into such files.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// MaxSize is the largest file that is read, in bytes.
const MaxSize = 4 << 20

const saveHint = `save the file with the encoding UTF-8; in Excel, choose "CSV UTF-8"`

// File is decoded text, with "\n" between lines.
type File struct {
	Name string
	Text string
	// BuiltIn is set for a file that the executable carries.
	BuiltIn bool `json:",omitempty"`

	split sync.Once
	// starts has the place in Text at which each line begins.
	starts []int32
}

// Read reads and decodes a file. Its error is of type Problems.
func Read(path string) (*File, error) {
	return ReadUpTo(path, MaxSize)
}

// ReadUpTo is Read with another limit.
func ReadUpTo(path string, limit int) (*File, error) {
	return tidied(ReadVerbatim(path, limit))
}

// ReadVerbatim only decodes, for a file in which a program has put other people's text.
func ReadVerbatim(path string, limit int) (*File, error) {
	data, err := readAtMost(path, int64(limit)+1)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	return DecodeVerbatim(path, data, limit)
}

// Unreadable is the error of Read for a file that cannot be opened.
func Unreadable(name string, err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		err = pathError.Err
	}
	return Problems{{File: name, Cause: "cannot read it: " + err.Error(), Hint: "check the path"}}
}

// tooLarge is the error for a file of more than limit bytes.
func tooLarge(name string, limit int) error {
	size := fmt.Sprintf("%d MB", limit>>20)
	if limit < 1<<20 {
		size = fmt.Sprintf("%d KB", limit>>10)
	}
	return Problems{{File: name, Cause: "the file is larger than the limit of " + size, Hint: "check that it is the right file, or split it"}}
}

func readAtMost(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, limit))
}

// tidy undoes what editors and word processors do to line ends and blanks.
var tidy = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ",
	"\ufeff", "", "\u200b", "", "\x1a", "",
)

// Decode reads UTF-8, and UTF-16 that has a byte-order mark. Its error is of type Problems.
func Decode(name string, data []byte) (*File, error) {
	return DecodeUpTo(name, data, MaxSize)
}

// DecodeUpTo is Decode with another limit.
func DecodeUpTo(name string, data []byte, limit int) (*File, error) {
	return tidied(DecodeVerbatim(name, data, limit))
}

func tidied(file *File, err error) (*File, error) {
	if err == nil {
		file.Text = norm.NFC.String(tidy.Replace(file.Text))
	}
	return file, err
}

// DecodeVerbatim is ReadVerbatim for bytes that are at hand.
func DecodeVerbatim(name string, data []byte, limit int) (*File, error) {
	if len(data) > limit {
		return nil, tooLarge(name, limit)
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || bytes.IndexByte(decoded, 0) >= 0 {
		return nil, Problems{{File: name, Line: 1, Cause: "this is not a text file", Hint: "save it as plain text, in UTF-8"}}
	}
	number := 0
	for line := range bytes.Lines(decoded) {
		number++
		if !utf8.Valid(line) {
			return nil, Problems{{File: name, Line: number, Cause: "this line is not in UTF-8", Hint: saveHint}}
		}
	}
	return &File{Name: name, Text: string(decoded)}, nil
}

// Line returns the text of a line, counted from 1, or "" if there is none.
func (f *File) Line(number int) string {
	f.split.Do(func() {
		f.starts = make([]int32, 0, strings.Count(f.Text, "\n")+1)
		start := 0
		for line := range strings.Lines(f.Text) {
			f.starts = append(f.starts, int32(start))
			start += len(line)
		}
	})
	if number < 1 || number > len(f.starts) {
		return ""
	}
	line, _, _ := strings.Cut(f.Text[f.starts[number-1]:], "\n")
	return strings.TrimSpace(line)
}
