package archive

import (
	"archive/zip"
	"slices"
	"strings"
	"sync"
)

// Download is an archive with a whole class in it. The index of a zip, which is what platforms give, is read only once.
// Its file stays open for as long as the Download is in use.
type Download struct {
	Path string

	opening sync.Once
	reader  *zip.Reader
}

// Selection is some entries of a Download.
type Selection struct {
	Download *Download
	// Places count from 0, in the order of Walk.
	Places []int32
}

// Walk visits at least the selected entries. It may be called concurrently.
func (s *Selection) Walk(visit func(Entry) error) (err error) {
	d := s.Download
	d.opening.Do(d.open)
	if d.reader == nil || s.Places == nil || int(slices.Max(s.Places)) >= len(d.reader.File) {
		return Walk(OnDisk(d.Path), visit)
	}
	var members []*zip.File
	for _, place := range s.Places {
		members = append(members, d.reader.File[place])
	}
	defer recoverFromDecoder(d.Path, &err)
	return visitZip(d.reader, members, visit)
}

func (d *Download) open() {
	file, err := OnDisk(d.Path).Open()
	if err != nil {
		return
	}
	info, err := file.Stat()
	if err == nil && strings.HasPrefix(headOf(file), zipMark) && !choosesMemory(file) {
		d.reader, _ = openZip(file, info.Size())
	}
	if d.reader == nil {
		_ = file.Close()
	}
}
