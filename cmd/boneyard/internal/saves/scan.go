package saves

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// maxFiles and maxBytes bound the work for a folder that is far too large. A larger file is known by its time alone.
const maxFiles, maxBytes = 20_000, 4 << 20

// state has a sum of the content, since builds rewrite generated sources unchanged.
type state struct {
	modified time.Time
	size     int64
	sum      [sha256.Size]byte
}

// snapshot is by path.
type snapshot map[string]state

type scanner struct {
	roots   []string
	skipped string
}

// toolFolders says which file beside a folder shows that a tool fills it. Editors run those tools too, at any time.
var toolFolders = map[string][]string{
	"target": {"pom.xml", "Cargo.toml", "build.sbt"}, "build": {"build.gradle*"}, "bin": {"*.?sproj"}, "obj": {"*.?sproj"},
	"vendor": {"go.mod"}, "node_modules": {"*"}, "__pycache__": {"*"},
}

func (s scanner) scan(last snapshot) snapshot {
	found := snapshot{}
	skipped, _ := os.Stat(s.skipped)
	for _, root := range s.roots {
		if root == "" {
			continue
		}
		root, _ = filepath.EvalSymlinks(root)
		_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || len(found) == maxFiles {
				return fs.SkipDir
			}
			info, _ := os.Stat(path)
			isLeftOut := path != root && isScratch(entry.Name())
			switch {
			case info == nil:
			case entry.IsDir() && path != root && (isLeftOut || os.SameFile(info, skipped) || isToolFolder(path)):
				return fs.SkipDir
			case !isLeftOut && info.Mode().IsRegular():
				found[path] = stateOf(path, info, last[path])
			}
			return nil
		})
	}
	return found
}

// isScratch knows hidden files, and editors' backups.
func isScratch(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "#") || strings.HasSuffix(name, "~")
}

func isToolFolder(path string) bool {
	has := func(dir, pattern string) bool {
		matches, _ := fs.Glob(os.DirFS(dir), pattern)
		return matches != nil
	}
	isBeside := func(pattern string) bool { return has(filepath.Dir(path), pattern) }
	return slices.ContainsFunc(toolFolders[filepath.Base(path)], isBeside) || has(path, "pyvenv.cfg")
}

func stateOf(path string, info fs.FileInfo, last state) state {
	if last.modified.Equal(info.ModTime()) && last.size == info.Size() {
		return last
	}
	content := fmt.Append(nil, info.ModTime().UnixNano(), info.Size())
	if info.Size() <= maxBytes {
		content, _ = os.ReadFile(path)
	}
	return state{info.ModTime(), info.Size(), sha256.Sum256(content)}
}
