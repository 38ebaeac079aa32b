package tree

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const script = "#!/bin/sh\n"

func zipped(name string, mode fs.FileMode, declared uint64) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	header := &zip.FileHeader{Name: name, UncompressedSize64: declared, CompressedSize64: uint64(len(script))}
	header.SetMode(mode)
	create := w.CreateHeader
	if declared > 0 {
		create = w.CreateRaw
	}
	entry, _ := create(header)
	_, _ = entry.Write([]byte(script))
	_ = w.Close()
	return b.Bytes()
}

func tarred(header tar.Header) []byte {
	var b bytes.Buffer
	compressed := gzip.NewWriter(&b)
	w := tar.NewWriter(compressed)
	_ = w.WriteHeader(&header)
	_, _ = w.Write([]byte(script))
	_, _ = w.Close(), compressed.Close()
	return b.Bytes()
}

func unpack(t *testing.T, archive []byte) (string, error) {
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "archive"), archive, 0o644), os.Mkdir(filepath.Join(dir, "to"), 0o755)); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "to"), Unpack(filepath.Join(dir, "archive"), filepath.Join(dir, "to"))
}

func TestZipAndTarGiveTheSameFolderWithRunBits(t *testing.T) {
	var digests []string
	for _, archive := range [][]byte{zipped(`a\run.sh`, 0o644, 0), tarred(tar.Header{Name: "./a/run.sh", Size: int64(len(script))})} {
		dir, err := unpack(t, archive)
		info, statErr := os.Stat(filepath.Join(dir, "a", "run.sh"))
		if err != nil || statErr != nil || info.Mode()&0o100 == 0 {
			t.Fatal(err, statErr, info)
		}
		digest, _ := Digest(dir)
		digests = append(digests, digest)
	}
	if empty, _ := Digest(t.TempDir()); digests[0] != digests[1] || digests[0] == empty {
		t.Errorf("digests: %q", digests)
	}
}

func TestBadArchivesAreRefusedAndWriteNothingOutside(t *testing.T) {
	for want, archives := range map[string][][]byte{
		"leads out":        {zipped("../out", 0, 0), zipped(`..\out`, 0, 0), zipped("C:/out", 0, 0), tarred(tar.Header{Name: "a/../../out"}), tarred(tar.Header{Name: "/out"})},
		"is a link":        {zipped("l", fs.ModeSymlink, 0), tarred(tar.Header{Name: "l", Typeflag: tar.TypeSymlink}), tarred(tar.Header{Name: "l", Typeflag: tar.TypeLink})},
		"neither a file":   {tarred(tar.Header{Name: "f", Typeflag: tar.TypeFifo})},
		"limit of 1024 MB": {zipped("big", 0, 1<<40), tarred(tar.Header{Name: "big", Size: 1 << 32})},
		"damaged":          {nil, []byte("some text"), zipped("a", 0, 0)[:40], zipped("understated", 0, 2)},
	} {
		for i, archive := range archives {
			dir, err := unpack(t, archive)
			beside, _ := os.ReadDir(filepath.Dir(dir))
			if !errors.As(err, new(Refusal)) || !strings.Contains(err.Error(), want) || len(beside) != 2 {
				t.Errorf("%s %d: got %v, and %d entries", want, i, err, len(beside))
			}
		}
	}
}
