package store

import (
	"encoding/binary"
	"errors"
	"hash/fnv"
	"os"
)

// A bbolt file starts with two meta pages. These are places in each.
const (
	metaStart  = 16
	pageSizeAt = 24
	pagesAt    = 56
	checksumAt = 72
	metaEnd    = 80
	boltMagic  = 0xED0CDAED
)

var errDamaged = errors.New("it is damaged")

// checkHead finds what bbolt would put up with. It takes an empty file for a new one, and if one
// meta page is bad it uses the other, which forgets the last write.
func checkHead(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	order, meta, offset := binary.NativeEndian, make([]byte, metaEnd), int64(0)
	for page := range 2 {
		if _, err := file.ReadAt(meta, offset); page == 0 && (err != nil || order.Uint32(meta[metaStart:]) != boltMagic) {
			return errors.New("it is damaged, or is no data file of Boneyard's")
		} else if err != nil {
			return errDamaged
		}
		sum := fnv.New64a()
		_, _ = sum.Write(meta[metaStart:checksumAt])
		offset = int64(order.Uint32(meta[pageSizeAt:]))
		if sum.Sum64() != order.Uint64(meta[checksumAt:]) || int64(order.Uint64(meta[pagesAt:]))*offset > info.Size() {
			return errDamaged
		}
	}
	return nil
}
