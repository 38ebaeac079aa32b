package archive

import (
	"archive/tar"
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

const (
	xzMark   = "\xfd7zXZ\x00"
	zstdMark = "\x28\xb5\x2f\xfd"
	tarBlock = 512
	// maxStreamBytes bounds the time that goes into passing over entries that nobody wants.
	maxStreamBytes = 16 << 30
)

func decompressorFor(start string) func(io.Reader) (io.Reader, error) {
	switch {
	case strings.HasPrefix(start, "\x1f\x8b\x08"):
		return func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case strings.HasPrefix(start, "BZh") && strings.Index(start, "1AY&SY") == 4:
		return func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	case strings.HasPrefix(start, xzMark):
		return func(r io.Reader) (io.Reader, error) { return xz.NewReader(r) }
	case strings.HasPrefix(start, zstdMark):
		return func(r io.Reader) (io.Reader, error) { return zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) }
	}
	return nil
}

// isTar goes by the header's checksum where the format is too old to have a mark.
func isTar(start string) bool {
	const markAt = 257
	_, err := tar.NewReader(strings.NewReader(start)).Next()
	return err == nil || len(start) > markAt && strings.HasPrefix(start[markAt:], "ustar") && strings.Contains(start, "\x00")
}

// walkStream reads a tar, compressed or not. Any other compressed file is an archive of one entry.
func walkStream(file *os.File, _ int64, visit func(Entry) error) error {
	stream := bufio.NewReader(file)
	start, _ := stream.Peek(tarBlock)
	if decompress := decompressorFor(string(start)); decompress != nil {
		plain, err := decompress(stream)
		if err != nil {
			return err
		}
		stream = bufio.NewReader(plain)
		start, _ = stream.Peek(tarBlock)
	}
	if !isTar(string(start)) {
		return visit(Entry{Name: Stem(filepath.Base(file.Name())), Open: opened(stream)})
	}
	return walkTar(tar.NewReader(stream), visit)
}

func opened(content io.Reader) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) { return io.NopCloser(content), nil }
}

func walkTar(reader *tar.Reader, visit func(Entry) error) error {
	for total := uint64(0); total <= maxStreamBytes; {
		header, err := reader.Next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return err
		}
		total += uint64(header.Size) + tarBlock
		if header.Typeflag == tar.TypeXGlobalHeader {
			continue
		}
		err = visit(Entry{Name: header.Name, Mode: header.FileInfo().Mode(), Size: uint64(header.Size), Link: header.Linkname, Open: opened(reader)})
		if err != nil {
			return err
		}
	}
	return fmt.Errorf("it unpacks to more than %d GB", maxStreamBytes>>30)
}
