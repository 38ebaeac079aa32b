package sandbox

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// systemFolders are visible, read-only, where they exist.
var systemFolders = []string{"/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/etc", "/opt"}

// Window is a folder of the machine that student code may read.
type Window struct {
	// Path is where student code sees it, and Source is where it is, without links.
	Path, Source string
	IsExposed    bool
}

// openWindows also takes the links out of the paths that are exposed.
func (s *Sandbox) openWindows() error {
	s.Windows = nil
	for _, folder := range systemFolders {
		source, err := filepath.EvalSymlinks(folder)
		if err == nil {
			s.Windows = append(s.Windows, Window{Path: folder, Source: source})
		}
	}
	for i, folder := range s.Exposed {
		source, err := resolve(folder)
		if err != nil {
			return textfile.Hintf("check the paths of --expose", "%v", err)
		}
		s.Exposed[i] = source
		s.Windows = append(s.Windows, Window{Path: source, Source: source, IsExposed: true})
	}
	return nil
}

func resolve(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

func holds(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// mask hides a path without links in each window that shows it.
func (s *Sandbox) mask(source string) {
	for _, w := range s.Windows {
		path := filepath.Join(w.Path, strings.TrimPrefix(source, w.Source))
		if holds(w.Source, source) && s.shows(path) {
			s.Masks = append(s.Masks, path)
		}
	}
}

// mounts gives bubblewrap's arguments for the windows and the masks. The deeper of two comes later, and so counts.
func (s *Sandbox) mounts() []string {
	arguments := map[string][]string{}
	for _, w := range s.Windows {
		arguments[w.Path] = []string{"--ro-bind", w.Source, w.Path}
	}
	for _, path := range s.Masks {
		info, err := os.Stat(path)
		switch {
		case err != nil:
			// What the worker cannot reach, student code cannot either.
		case info.IsDir():
			arguments[path] = s.inMemory(path, maskBytes)
		default:
			arguments[path] = []string{"--ro-bind", os.DevNull, path}
		}
	}
	var all []string
	for _, path := range slices.Sorted(maps.Keys(arguments)) {
		all = append(all, arguments[path]...)
	}
	return all
}

// Shows says whether student code can see a path outside its own cell.
func (s *Sandbox) Shows(path string) bool {
	return s.Off || s.shows(path) || strings.HasPrefix(path, "/proc/") || strings.HasPrefix(path, "/dev/")
}

func (s *Sandbox) shows(path string) bool {
	nearest := ""
	for _, w := range s.Windows {
		if holds(w.Path, path) && len(w.Path) > len(nearest) {
			nearest = w.Path
		}
	}
	isMasked := slices.ContainsFunc(s.Masks, func(mask string) bool { return holds(mask, path) && holds(nearest, mask) })
	return nearest != "" && !isMasked
}

func (s *Sandbox) exposes(path string) bool {
	return slices.ContainsFunc(s.Exposed, func(folder string) bool { return holds(folder, path) })
}

// Hidden says what student code cannot see. It is nil without a sandbox.
func (s *Sandbox) Hidden() *toolchain.Sandbox {
	if s.Off {
		return nil
	}
	return &toolchain.Sandbox{Shows: s.Shows, IsCourses: s.IsCourses, Path: s.StaffPath, Home: s.StaffHome}
}
