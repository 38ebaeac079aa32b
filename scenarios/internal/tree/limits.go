package tree

import (
	"cmp"
	"fmt"
	"strings"
)

// Limits on a folder or an archive.
const (
	MaxBytes   = 1 << 30
	MaxEntries = 100_000
	// MaxDepth bounds the folders that lie one in another, and MaxPathBytes a whole path.
	MaxDepth     = 100
	MaxPathBytes = 2048
	// maxListed is above every Tally's limit, so no folder that is within one is listed in part.
	maxListed = 5 * MaxEntries
)

// Refusal is an error that the content causes, rather than the machine.
type Refusal string

func (r Refusal) Error() string {
	return string(r)
}

// Refusef returns a Refusal.
func Refusef(format string, args ...any) error {
	return Refusal(fmt.Sprintf(format, args...))
}

// Tally counts towards the limits.
type Tally struct {
	// Extra is how many times the limits it allows on top of them.
	Extra int

	entries int
	bytes   uint64
}

// Add counts an entry.
func (t *Tally) Add(size uint64) error {
	t.entries++
	return t.Grow(size)
}

// Grow counts more bytes of an entry.
func (t *Tally) Grow(size uint64) error {
	maxEntries, maxBytes := (1+t.Extra)*MaxEntries, uint64(1+t.Extra)*MaxBytes
	t.bytes += min(size, maxBytes+1)
	switch {
	case t.entries > maxEntries:
		return Refusef("it has more than the limit of %d files", maxEntries)
	case t.bytes > maxBytes:
		return Refusef("it holds more than the limit of %d MB", maxBytes>>20)
	}
	return nil
}

// Measure counts a folder. What vanishes or cannot be read meanwhile does not end the count.
func (t *Tally) Measure(dir Path) error {
	children, _ := dir.List()
	for _, info := range children {
		child := dir.Join(info.Name())
		err := cmp.Or(CheckName(child.Name), t.Add(uint64(info.Size())))
		if err == nil && info.IsDir() {
			err = t.Measure(child)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// CheckName refuses a path that is too long or too deep.
func CheckName(name string) error {
	switch {
	case len(name) > MaxPathBytes:
		return Refusef("it has a path that is longer than the limit of %d bytes", MaxPathBytes)
	case strings.Count(name, "/") > MaxDepth:
		return Refusef("it has folders that lie deeper than the limit of %d", MaxDepth)
	}
	return nil
}
