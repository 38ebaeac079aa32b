// Package inflate64 reads Deflate64, with which Windows Explorer packs large zips. It is Deflate
// (RFC 1951) with a window of 64 KB, two more distance codes, and a last length code of 16 extra bits.
package inflate64

import (
	"bufio"
	"errors"
	"io"
)

const (
	windowSize = 1 << 16
	endOfBlock = 256
	lastLength = 285
)

var errCorrupt = errors.New("the Deflate64 data is corrupt")

type reader struct {
	bitReader
	window  [windowSize]byte
	written int64

	inBlock, final bool
	// literals is nil in a block that is stored as it is.
	literals, distances *code
	// left counts the bytes still to come of a stored block, or of a copy from distance bytes back.
	left, distance int
}

// NewReader decompresses a raw stream.
func NewReader(compressed io.Reader) io.Reader {
	return &reader{bitReader: bitReader{source: bufio.NewReader(compressed)}}
}

func (r *reader) Read(into []byte) (n int, err error) {
	for n < len(into) && r.err == nil {
		b, produced := r.step()
		if produced && r.err == nil {
			r.window[r.written%windowSize] = b
			r.written++
			into[n] = b
			n++
		}
	}
	return n, r.err
}

func (r *reader) step() (b byte, produced bool) {
	switch {
	case !r.inBlock && r.final:
		r.err = io.EOF
	case !r.inBlock:
		r.beginBlock()
	case r.left > 0 && r.literals == nil:
		r.left--
		return byte(r.bits(8)), true
	case r.left > 0:
		r.left--
		return r.window[(r.written-int64(r.distance))%windowSize], true
	case r.literals == nil:
		r.inBlock = false
	default:
		symbol := r.symbol(r.literals)
		if symbol < endOfBlock {
			return byte(symbol), true
		}
		r.inBlock = symbol != endOfBlock
		if r.inBlock {
			r.beginCopy(symbol)
		}
	}
	return 0, false
}

func (r *reader) beginBlock() {
	r.inBlock, r.final = true, r.bits(1) == 1
	switch r.bits(2) {
	case 0:
		r.bits(r.count % 8)
		r.literals, r.left = nil, r.bits(16)
		r.check(r.bits(16) == r.left^0xffff)
	case 1:
		r.literals, r.distances = fixedCodes()
	case 2:
		r.readCodes()
	default:
		r.check(false)
	}
}

func (r *reader) beginCopy(symbol int) {
	r.check(symbol <= lastLength)
	if symbol == lastLength {
		r.left = 3 + r.bits(16)
	} else {
		r.left = 3 + r.widen(symbol-endOfBlock-1, 4)
	}
	r.distance = 1 + r.widen(r.symbol(r.distances), 2)
	r.check(int64(r.distance) <= r.written)
}

// widen adds a symbol's extra bits. The first two groups of symbols have none, and each later group has one more.
func (r *reader) widen(symbol, group int) int {
	if symbol < 2*group {
		return symbol
	}
	extra := symbol/group - 1
	return (group+symbol%group)<<extra + r.bits(extra)
}

func (r *reader) readCodes() {
	literals := 257 + r.bits(5)
	distances := 1 + r.bits(5)
	listed := 4 + r.bits(4)
	ofLengths := make([]int, 19)
	for _, symbol := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:listed] {
		ofLengths[symbol] = r.bits(3)
	}
	lengthCode := newCode(ofLengths)
	var lengths []int
	for len(lengths) < literals+distances && r.err == nil {
		length, times := r.symbol(lengthCode), 1
		switch {
		case length == 16 && lengths == nil:
			r.check(false)
		case length == 16:
			length, times = lengths[len(lengths)-1], 3+r.bits(2)
		case length == 17:
			length, times = 0, 3+r.bits(3)
		case length == 18:
			length, times = 0, 11+r.bits(7)
		}
		for range times {
			lengths = append(lengths, length)
		}
	}
	r.check(len(lengths) == literals+distances)
	if r.err == nil {
		r.literals, r.distances = newCode(lengths[:literals]), newCode(lengths[literals:])
	}
}
