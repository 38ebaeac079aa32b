package textfile

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestPrintableTextIsOneLineAndNoCommand(t *testing.T) {
	command := regexp.MustCompile(`^[\s\pZ]*::|##(vso|teamcity)?\[|[\n\r\x1b\x{85}\x{2028}\x{2029}]`)
	pieces := rapid.SampledFrom([]string{"\n", "\r", " ", "\t", "\u00a0", "\u2028", "\u0085", "\x1b", ":", "::", "#", "##", "vso", "teamcity", "[", "error"})
	rapid.Check(t, func(t *rapid.T) {
		text := Printable(strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), ""))
		if command.MatchString(text) {
			t.Fatalf("got %q", text)
		}
	})
	const plain = "std::map [::1] ## a heading"
	if Printable(plain) != plain {
		t.Errorf("got %q", Printable(plain))
	}
}
