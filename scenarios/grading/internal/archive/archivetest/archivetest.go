// Package archivetest makes archives and folders for tests.
package archivetest

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Files holds contents by path.
type Files map[string]string

// Under returns the files in a folder, and some others beside it.
func (f Files) Under(prefix string, others Files) Files {
	moved := Files{}
	for name, content := range f {
		moved[prefix+name] = content
	}
	maps.Copy(moved, others)
	return moved
}

// Zip has no run bits, like one from Windows.
func (f Files) Zip() string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		entry, _ := w.Create(name)
		_, _ = entry.Write([]byte(f[name]))
	}
	_ = w.Close()
	return b.String()
}

// Tar is compressed with gzip, and ends with some entries that have no content.
func (f Files) Tar(more ...tar.Header) string {
	var b bytes.Buffer
	compressed := gzip.NewWriter(&b)
	w := tar.NewWriter(compressed)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		_ = w.WriteHeader(&tar.Header{Name: name, Size: int64(len(f[name])), Format: tar.FormatGNU})
		_, _ = w.Write([]byte(f[name]))
	}
	for _, header := range more {
		_ = w.WriteHeader(&header)
	}
	_, _ = w.Close(), compressed.Close()
	return b.String()
}

// Folder writes the files into a new one.
func (f Files) Folder(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range f {
		path := filepath.Join(dir, name)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644))
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
