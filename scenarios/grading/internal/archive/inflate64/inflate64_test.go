package inflate64

import (
	"bytes"
	"compress/flate"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
)

func deflated(data []byte, level int) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, level)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

// Random text has no match of 258 bytes, which is all that the two formats write differently.
func TestDeflateIsReadAndNoDamagePanics(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 200 {
		data := make([]byte, random.IntN(1<<(1+i%17)))
		for at := range data {
			data[at] = byte(random.IntN(2 + i))
		}
		packed := deflated(data, i%12-2)
		got, err := io.ReadAll(NewReader(bytes.NewReader(packed)))
		if err != nil || !bytes.Equal(got, data) {
			t.Fatalf("case %d: got %d of %d bytes, %v", i, len(got), len(data), err)
		}
		_, err = io.ReadAll(NewReader(bytes.NewReader(packed[:len(packed)-1])))
		if err == nil {
			t.Fatalf("case %d: a stream that is cut short was taken for whole", i)
		}
		packed[random.IntN(len(packed))] ^= 0x55
		_, _ = io.CopyN(io.Discard, NewReader(bytes.NewReader(packed)), 1<<20)
	}
}

func TestLongCopiesFromFarBack(t *testing.T) {
	// Code words are written from their highest bit, and extra bits from their lowest.
	bits := strings.Join([]string{
		"1 10",                                    // the last block, with the fixed codes
		"10010001 10010010",                       // a, b
		"11000101 0000011001010111 00000",         // a length of 3+60000, at a distance of 1
		"0000001 11111 00100110010101", "0000000", // a length of 3, at a distance of 49153+10852; the end
	}, "")
	bits = strings.ReplaceAll(bits, " ", "")
	packed := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		packed[i/8] |= byte(bit-'0') << (i % 8)
	}
	got, err := io.ReadAll(NewReader(bytes.NewReader(packed)))
	if want := "a" + strings.Repeat("b", 60_004) + "abb"; err != nil || string(got) != want {
		t.Errorf("got %d bytes that end in %q, %v", len(got), got[max(0, len(got)-5):], err)
	}
}
