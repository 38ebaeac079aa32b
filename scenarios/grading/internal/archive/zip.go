package archive

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/inflate64"
)

const zipMark = "PK\x03\x04"

// Numbers from the zip specification.
const (
	deflate64Method = 9
	bzip2Method     = 12
	lzmaMethod      = 14
	zstdMethod      = 93
	xzMethod        = 95

	encryptedFlag    = 1
	unicodePathField = 0x7075
)

// hasDictionaries says whether a zip has an entry whose method lets it choose the decoder's memory.
func hasDictionaries(file *os.File) bool {
	info, err := file.Stat()
	if err != nil {
		return false
	}
	reader, _ := zip.NewReader(file, info.Size())
	return reader != nil && slices.ContainsFunc(reader.File, func(member *zip.File) bool {
		return member.Method == lzmaMethod || member.Method == xzMethod || member.Method == zstdMethod
	})
}

func walkZip(file *os.File, size int64, visit func(Entry) error) error {
	reader, err := openZip(file, size)
	if err != nil {
		return err
	}
	return visitZip(reader, reader.File, visit)
}

func openZip(file *os.File, size int64) (*zip.Reader, error) {
	reader, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("the file is truncated, or is not an archive")
	}
	reader.RegisterDecompressor(deflate64Method, func(r io.Reader) io.ReadCloser { return io.NopCloser(inflate64.NewReader(r)) })
	reader.RegisterDecompressor(bzip2Method, func(r io.Reader) io.ReadCloser { return io.NopCloser(bzip2.NewReader(r)) })
	reader.RegisterDecompressor(xzMethod, func(r io.Reader) io.ReadCloser { return orFailure(xz.NewReader(r)) })
	reader.RegisterDecompressor(zstdMethod, zstd.ZipDecompressor())
	return reader, nil
}

func visitZip(reader *zip.Reader, members []*zip.File, visit func(Entry) error) error {
	for _, member := range members {
		open := func() (io.ReadCloser, error) {
			if member.Flags&encryptedFlag != 0 {
				return nil, errEncrypted
			}
			if member.Method == lzmaMethod {
				reader.RegisterDecompressor(lzmaMethod, func(r io.Reader) io.ReadCloser { return orFailure(openLZMA(r, member.UncompressedSize64)) })
			}
			return member.Open()
		}
		err := visit(Entry{Name: nameOf(member), Mode: member.Mode(), Size: member.UncompressedSize64, Open: open})
		if err != nil {
			return err
		}
	}
	return nil
}

type failure struct{ error }

func (f failure) Read([]byte) (int, error) { return 0, f.error }

func orFailure(r io.Reader, err error) io.ReadCloser {
	if err != nil {
		return io.NopCloser(failure{err})
	}
	return io.NopCloser(r)
}

// openLZMA turns a zip's header (a version, a length and the properties) into that of an .lzma file.
func openLZMA(r io.Reader, size uint64) (io.Reader, error) {
	header := make([]byte, 9)
	_, err := io.ReadFull(r, header)
	if err != nil {
		return nil, err
	}
	return lzma.NewReader(io.MultiReader(bytes.NewReader(binary.LittleEndian.AppendUint64(header[4:], size)), r))
}

// nameOf prefers the UTF-8 name that some programs add to one in a code page.
func nameOf(member *zip.File) string {
	const versionAndChecksum = 5
	for extra := member.Extra; len(extra) >= 4; {
		id, end := binary.LittleEndian.Uint16(extra), min(4+int(binary.LittleEndian.Uint16(extra[2:])), len(extra))
		if id == unicodePathField && end > 4+versionAndChecksum && member.NonUTF8 {
			return string(extra[4+versionAndChecksum : end])
		}
		extra = extra[end:]
	}
	return member.Name
}
