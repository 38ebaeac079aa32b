package scenarios

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Span is a run of slots or of operation numbers, both ends included.
type Span struct {
	First, Last int
}

var spanSyntax = regexp.MustCompile(`^(\d+)(?:[.,]00?|\s*(?:-|–|—|\.\.|to)\s*(\d+))?$`)

// ParseSpan reads "3" or "3-5", with numbers from 1 to limit.
func ParseSpan(text string, limit int) (Span, error) {
	match := spanSyntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if match == nil {
		return Span{}, fmt.Errorf("%q is neither a number such as 3 nor a range such as 3-5", text)
	}
	// A number that overflows reads as the largest there is.
	first, _ := strconv.Atoi(match[1])
	last := first
	if match[2] != "" {
		last, _ = strconv.Atoi(match[2])
	}
	if first < 1 || last < first || last > limit {
		return Span{}, fmt.Errorf("%q must run upwards, from 1 at least to %d at most", text, limit)
	}
	return Span{first, last}, nil
}

// Contains says whether n is in the span.
func (s Span) Contains(n int) bool {
	return s.First <= n && n <= s.Last
}

func (s Span) String() string {
	if s.First == s.Last {
		return strconv.Itoa(s.First)
	}
	return fmt.Sprintf("%d-%d", s.First, s.Last)
}

// Slots gives "slot 3" or "slots 3-5".
func (s Span) Slots() string {
	if s.First == s.Last {
		return "slot " + s.String()
	}
	return "slots " + s.String()
}

// Fold splits 1..count into the longest spans whose neighbours are alike.
func Fold(count int, alike func(a, b int) bool) []Span {
	var spans []Span
	for n := 1; n <= count; n++ {
		if n > 1 && alike(n-1, n) {
			spans[len(spans)-1].Last = n
		} else {
			spans = append(spans, Span{n, n})
		}
	}
	return spans
}
