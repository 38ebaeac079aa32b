package sandbox

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// shelves are the system's folders in which each entry stands alone, so that one can be hidden whole. The deeper come first.
var shelves = []string{"/usr/local/share", "/usr/local/src", "/usr/local", "/usr/share", "/usr/src", "/opt"}

// courseMarks are the names by which a course's folder or a grading folder is known.
var courseMarks = []string{scenarios.StaffFolder, "rubric.yaml", "gradescope.zip"}

// hideCourse masks all that student code must not see, or fails if it cannot be sure of that.
func (s *Sandbox) hideCourse() error {
	s.Masks = nil
	var known []fs.FileInfo
	for _, path := range s.Course {
		source, err := resolve(path)
		if err != nil {
			continue
		}
		err = s.hideAround(source)
		if err != nil {
			return err
		}
		info, _ := os.Stat(source)
		known = append(known, info)
	}
	// The other cells lie there, also those of other gradings.
	if slices.Contains(s.Exposed, tree.TempDir()) {
		return textfile.Hintf("expose a folder within it, or name another with TMPDIR", "--expose %s would show the other submissions", tree.TempDir())
	}
	s.mask(tree.TempDir())
	self, err := os.Executable()
	if err != nil {
		return err
	}
	self, err = resolve(self)
	if err == nil && !s.exposes(self) {
		s.mask(self)
	}
	for _, w := range s.Windows {
		if !w.IsExposed && w.Path != "/opt" {
			continue
		}
		err = s.search(w, known)
		if err != nil {
			return err
		}
	}
	return nil
}

// IsCourses says whether a path is, or lies within, one of the course's.
func (s *Sandbox) IsCourses(path string) bool {
	source, _ := resolve(path)
	return slices.ContainsFunc(s.Course, func(folder string) bool {
		folder, err := resolve(folder)
		return err == nil && holds(folder, source)
	})
}

// hideAround hides one of the course's files. Its neighbours, such as a .git or last year's bundle, are the course's
// too, and nothing says where they end. So it hides a shelf's whole entry, and refuses any other visible place.
func (s *Sandbox) hideAround(source string) error {
	for _, w := range s.Windows {
		if !holds(w.Source, source) {
			continue
		}
		if w.IsExposed {
			return textfile.Hintf("expose only a folder with tools, which holds nothing of the course",
				"--expose %s would show student code %s, and what lies near it", w.Source, source)
		}
		entry := entryOf(source)
		if entry == "" {
			return textfile.Hintf("move the course's files into a folder of their own, such as /srv/course",
				"student code can read %s, so what lies near %s cannot be hidden", w.Source, source)
		}
		s.mask(entry)
	}
	return nil
}

// entryOf gives the folder on a shelf that is or holds a path, or "".
func entryOf(source string) string {
	for _, shelf := range shelves {
		shelf, _ = filepath.EvalSymlinks(shelf)
		rest, isOnShelf := strings.CutPrefix(source, shelf+"/")
		if shelf == "" || !isOnShelf {
			continue
		}
		name, _, isDeep := strings.Cut(rest, "/")
		info, err := os.Stat(source)
		if !isDeep && (err != nil || !info.IsDir()) {
			return ""
		}
		return filepath.Join(shelf, name)
	}
	return ""
}

// search hides what a window has of this course under other names, and of courses that no argument names.
func (s *Sandbox) search(w Window, known []fs.FileInfo) error {
	return filepath.WalkDir(w.Source, func(path string, entry fs.DirEntry, unreadable error) error {
		switch {
		case unreadable != nil:
			return nil //nolint:nilerr // Student code cannot list it either.
		case slices.Contains(courseMarks, entry.Name()) && filepath.Dir(path) == w.Source:
			return textfile.Hintf("move the course's files away, or expose only a folder with tools",
				"student code could read %s, and what lies near it", path)
		case slices.Contains(courseMarks, entry.Name()), filepath.Dir(path) != w.Source && hasHiddenScenarios(path, entry):
			s.mask(filepath.Dir(path))
		case isKnown(entry, known), hasHiddenScenarios(path, entry):
			s.mask(path)
		}
		return nil
	})
}

// isKnown finds a hard link or a second mount.
func isKnown(entry fs.DirEntry, known []fs.FileInfo) bool {
	info, err := entry.Info()
	return err == nil && slices.ContainsFunc(known, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}

func hasHiddenScenarios(path string, entry fs.DirEntry) bool {
	if !entry.Type().IsRegular() || !strings.EqualFold(filepath.Ext(path), ".feature") {
		return false
	}
	file, err := textfile.Read(path)
	return err == nil && strings.Contains(strings.ToLower(file.Text), "@hidden")
}
