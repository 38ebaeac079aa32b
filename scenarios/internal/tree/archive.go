package tree

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Unpack extracts a zip, tar or tar.gz archive, told by its content, into an existing folder.
func Unpack(archive, to string) error {
	file, err := os.Open(archive)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if err := new(tally).add(uint64(info.Size())); err != nil {
		return err
	}
	content := bufio.NewReader(file)
	switch magic, _ := content.Peek(2); string(magic) {
	case "PK":
		err = unzip(file, info.Size(), to)
	case "\x1f\x8b":
		var plain *gzip.Reader
		if plain, err = gzip.NewReader(content); err == nil {
			err = untar(plain, to)
		}
	default:
		err = untar(content, to)
	}
	return blame(err)
}

// blame makes a Refusal of all but the machine's own troubles, such as a full disk.
func blame(err error) error {
	var errno syscall.Errno
	if err == nil || errors.As(err, new(Refusal)) {
		return err
	}
	if errors.As(err, &errno) && !slices.Contains([]syscall.Errno{syscall.ENOTDIR, syscall.EISDIR, syscall.ENAMETOOLONG, syscall.EINVAL}, errno) {
		return err
	}
	return refusef("it is damaged, or no zip or tar.gz archive (%v)", err)
}

// unzip checks all the entries before it writes any. The reader holds each to its declared size.
func unzip(file io.ReaderAt, size int64, to string) error {
	reader, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	var t tally
	for _, entry := range reader.File {
		if _, err := admit(&t, entry.Name, entry.Mode(), entry.UncompressedSize64); err != nil {
			return err
		}
	}
	for _, entry := range reader.File {
		content, err := entry.Open()
		if err != nil {
			return err
		}
		if err := errors.Join(extract(new(tally), to, entry.Name, entry.Mode(), 0, content), content.Close()); err != nil {
			return err
		}
	}
	return nil
}

func untar(stream io.Reader, to string) error {
	var t tally
	for reader := tar.NewReader(stream); ; {
		header, err := reader.Next()
		if errors.Is(err, io.EOF) && t.entries > 0 {
			return nil
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return err
		}
		mode := header.FileInfo().Mode()
		switch header.Typeflag {
		case tar.TypeXGlobalHeader:
			err = t.add(0)
		case tar.TypeLink:
			mode |= fs.ModeSymlink
			fallthrough
		default:
			err = extract(&t, to, header.Name, mode, uint64(header.Size), reader)
		}
		if err != nil {
			return err
		}
	}
}

// admit returns an entry's path. Some Windows tools write backslashes.
func admit(t *tally, name string, mode fs.FileMode, size uint64) (string, error) {
	path := strings.ReplaceAll(name, `\`, "/")
	switch {
	case !filepath.IsLocal(path) || len(path) > 1 && path[1] == ':':
		return "", refusef("its entry %q leads out of the folder", name)
	case mode&fs.ModeSymlink != 0:
		return "", refusef("its entry %q is a link", name)
	case !mode.IsDir() && !mode.IsRegular():
		return "", refusef("its entry %q is neither a file nor a folder", name)
	}
	return path, t.add(size)
}

// extract gives scripts and programs their run bit, which a zip from Windows does not keep.
func extract(t *tally, to, name string, mode fs.FileMode, size uint64, content io.Reader) error {
	path, err := admit(t, name, mode, size)
	if err != nil {
		return err
	}
	target := filepath.Join(to, path)
	if mode.IsDir() || strings.HasSuffix(path, "/") {
		return os.MkdirAll(target, 0o755)
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	buffered := bufio.NewReader(content)
	start, _ := buffered.Peek(4)
	return create(target, buffered, mode&0o111 != 0 || bytes.HasPrefix(start, []byte("#!")) || string(start) == "\x7fELF")
}
