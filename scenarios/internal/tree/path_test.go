package tree

import (
	"bytes"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestNoMethodLeavesTheAnchor(t *testing.T) {
	base := t.TempDir()
	outside := At(base).Join("outside")
	rapid.Check(t, func(t *rapid.T) {
		anchor := At(filepath.Join(base, "anchor"))
		err := errors.Join(anchor.Renew(), outside.Join("a").Write("secret"), outside.Join("b", "a").Write("secret"))
		before, _ := outside.Digest()
		if err != nil {
			t.Fatal(err)
		}
		part := rapid.SampledFrom([]string{"a", "b", "..", "outside"})
		path := func() Path { return anchor.Join(rapid.SliceOfN(part, 1, 3).Draw(t, "path")...) }
		var read []byte
		for range rapid.IntRange(1, 12).Draw(t, "steps") {
			p := path()
			switch rapid.IntRange(0, 7).Draw(t, "act") {
			case 0, 1:
				_ = p.Symlink(rapid.SampledFrom([]string{outside.String(), "../outside", "../../outside/a", "a", "..", "/"}).Draw(t, "target"))
			case 2:
				_ = p.MkdirAll()
			case 3:
				_ = p.Write("hers")
			case 4:
				_ = p.Remove()
			case 5:
				_ = p.Chmod(0o777)
			case 6:
				_ = Clone(p, path())
			}
			data, _ := p.Head(100)
			read = append(read, data...)
			resolved, err := p.Resolved()
			if err == nil && !filepath.IsLocal(resolved.Name) {
				t.Fatalf("%v resolves to %v", p, resolved)
			}
		}
		after, _ := outside.Digest()
		if after != before || bytes.Contains(read, []byte("secret")) {
			t.Fatalf("the folder outside was changed or read: %q", read)
		}
	})
}

func TestAFolderPastALimitIsRefused(t *testing.T) {
	dir := At(t.TempDir())
	err := dir.Join(strings.Repeat("d/", MaxDepth+2)).MkdirAll()
	if err != nil {
		t.Fatal(err)
	}
	_, walked := dir.Digest()
	for _, err := range []error{walked, new(Tally).Measure(dir), CheckName(strings.Repeat("n", MaxPathBytes+1))} {
		if !errors.As(err, new(Refusal)) {
			t.Errorf("got %v", err)
		}
	}
}
