// Package saves notices when a source file gets other content. It compares contents, and asks the system for no events,
// since builds rewrite generated sources unchanged and servers write beside them.
package saves

import (
	"context"
	"crypto/sha256"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	pause = 250 * time.Millisecond
	// maxFiles and maxBytes bound the work for a folder that is far too large.
	maxFiles, maxBytes = 20_000, 4 << 20
)

var (
	source = regexp.MustCompile(`(?i)\.(go|mod|py|cs|csproj|fs|java|kt|scala|gradle|[cm]?js|ts|rs|c|cc|cpp|h|hpp|rb|ex|erl|hs|ml|swift|sh|proto|feature|ya?ml|toml)$|^(makefile|pom\.xml|package\.json)$`)
)

type state struct {
	modified time.Time
	size     int64
	sum      [sha256.Size]byte
}

// Files are the sources in some folders, and some single files.
type Files struct {
	roots   []string
	skipped os.FileInfo
	known   map[string]state
}

// Watch notes the contents as they are now. It passes over empty paths, and over one folder.
func Watch(roots []string, skipped string) *Files {
	f := &Files{roots: slices.DeleteFunc(slices.Clone(roots), func(root string) bool { return root == "" })}
	f.skipped, _ = os.Stat(skipped)
	f.known = f.look()
	return f
}

// IgnoreNew takes the files that a build has made for known.
func (f *Files) IgnoreNew() {
	now := f.look()
	maps.Copy(now, f.known)
	f.known = now
}

// Await returns when some file has changed, or the context is done.
func (f *Files) Await(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		now := f.look()
		if !maps.EqualFunc(now, f.known, func(a, b state) bool { return a.sum == b.sum }) {
			return
		}
		f.known = now
	}
}

func (f *Files) look() map[string]state {
	found := map[string]state{}
	for _, root := range f.roots {
		root, _ = filepath.EvalSymlinks(root)
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || len(found) == maxFiles {
				return fs.SkipDir
			}
			info, _ := entry.Info()
			isLeftOut := path != root && textfile.IsGenerated(entry.Name())
			switch {
			case info == nil:
			case entry.IsDir() && (isLeftOut || path != root && os.SameFile(info, f.skipped)):
				return fs.SkipDir
			case !isLeftOut && info.Mode().IsRegular() && info.Size() <= maxBytes && (path == root || source.MatchString(entry.Name())):
				found[path] = f.stateOf(path, info)
			}
			return nil
		})
	}
	return found
}

func (f *Files) stateOf(path string, info fs.FileInfo) state {
	last := f.known[path]
	if last.modified.Equal(info.ModTime()) && last.size == info.Size() {
		return last
	}
	content, _ := os.ReadFile(path)
	return state{info.ModTime(), info.Size(), sha256.Sum256(content)}
}
