package inflate64

import (
	"errors"
	"io"
	"slices"
	"sync"
)

const maxCodeLength = 15

// code is a canonical Huffman code: its symbols, by the length of their words.
type code [maxCodeLength + 1][]int

func newCode(lengths []int) *code {
	var c code
	for symbol, length := range lengths {
		c[length] = append(c[length], symbol)
	}
	return &c
}

var fixedCodes = sync.OnceValues(func() (literals, distances *code) {
	run := func(length, times int) []int { return slices.Repeat([]int{length}, times) }
	return newCode(slices.Concat(run(8, 144), run(9, 112), run(7, 24), run(8, 8))), newCode(run(5, 32))
})

// bitReader gives zeros once it has an error.
type bitReader struct {
	source       io.ByteReader
	store, count int
	err          error
}

func (r *bitReader) check(holds bool) {
	if !holds && r.err == nil {
		r.err = errCorrupt
	}
}

func (r *bitReader) bits(wanted int) int {
	for r.count < wanted && r.err == nil {
		var b byte
		b, r.err = r.source.ReadByte()
		r.store |= int(b) << r.count
		r.count += 8
	}
	if errors.Is(r.err, io.EOF) {
		r.err = io.ErrUnexpectedEOF
	}
	if r.err != nil {
		return 0
	}
	value := r.store & (1<<wanted - 1)
	r.store >>= wanted
	r.count -= wanted
	return value
}

func (r *bitReader) symbol(c *code) int {
	// place counts from the first word of the present length.
	place := 0
	for length := 1; length <= maxCodeLength; length++ {
		place = 2*place + r.bits(1)
		if place < len(c[length]) {
			return c[length][place]
		}
		place -= len(c[length])
	}
	r.check(false)
	return 0
}
