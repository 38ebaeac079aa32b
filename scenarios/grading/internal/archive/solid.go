package archive

import (
	"errors"
	"io"
	"os"

	"github.com/bodgit/sevenzip"
	"github.com/nwaples/rardecode/v2"
)

const (
	sevenZipMark = "7z\xbc\xaf\x27\x1c"
	rarMark      = "Rar!\x1a\x07"

	maxDictionaryBytes = 1 << 30
)

func walkSevenZip(file *os.File, size int64, visit func(Entry) error) error {
	reader, err := sevenzip.NewReader(file, size)
	for i := 0; err == nil && i < len(reader.File); i++ {
		member := reader.File[i]
		err = visit(Entry{Name: member.Name, Mode: member.Mode(), Size: member.UncompressedSize, Open: member.Open})
	}
	var unread *sevenzip.ReadError
	if errors.As(err, &unread) && unread.Encrypted {
		return errEncrypted
	}
	return err
}

func walkRar(file *os.File, _ int64, visit func(Entry) error) error {
	reader, err := rardecode.NewReader(file, rardecode.MaxDictionarySize(maxDictionaryBytes))
	if err != nil {
		return err
	}
	for entries := 0; ; entries++ {
		header, err := reader.Next()
		switch {
		case errors.Is(err, io.EOF) && entries > 0:
			return nil
		case err != nil:
			return err
		case header.Encrypted:
			return errEncrypted
		}
		entry := Entry{Name: header.Name, Mode: header.Mode(), Size: uint64(max(0, header.UnPackedSize)), Link: header.LinkTarget, Open: opened(reader)}
		if header.LinkType != rardecode.LinkTypeNone && header.LinkType < rardecode.LinkTypeHardLink {
			entry.Mode = os.ModeSymlink
		}
		err = visit(entry)
		if err != nil {
			return err
		}
	}
}
