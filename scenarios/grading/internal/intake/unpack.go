package intake

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

const maxLinkBytes = 4096

// unpacker fills one folder from folders and archives alike. All that it writes counts towards one limit.
type unpacker struct {
	dir   string
	tally tree.Tally
	// links are made last, so that nothing is ever written through one.
	links []link
	// unpacked has the folders into which archives within went.
	unpacked []string
}

type link struct {
	name, target string
}

// admit says whether an entry is wanted. Sockets, pipes and devices are not, and do no harm.
func admit(e archive.Entry, tally *tree.Tally) (bool, error) {
	switch {
	case leadsOut(e.Name):
		return false, tree.Refusef("its entry %q leads out of the folder", e.Name)
	case e.Name == "." || e.Name == "/" || slices.ContainsFunc(strings.Split(e.Name, "/"), IsDebris):
		return false, nil
	case e.Mode.Type()&^(fs.ModeDir|fs.ModeSymlink) != 0:
		return false, nil
	}
	return true, tally.Add(e.Size)
}

// add puts a part into a folder below the unpacker's.
func (u *unpacker) add(part Part, into string) error {
	if part.isFolder() || archive.Indexed(part.Path) {
		// What is over the limits is refused before anything is written.
		trial := u.tally
		err := part.walk(func(e archive.Entry) error {
			_, err := admit(e, &trial)
			return err
		})
		if err != nil {
			return err
		}
	}
	return part.walk(func(e archive.Entry) error {
		wanted, err := admit(e, &u.tally)
		if !wanted || err != nil {
			return err
		}
		return u.write(e, into, !part.isFolder())
	})
}

func (u *unpacker) write(e archive.Entry, into string, packed bool) error {
	name := path.Join(into, e.Name)
	if e.Mode.IsDir() {
		return u.makeFolder(name)
	}
	err := u.makeFolder(path.Dir(name))
	switch {
	case err != nil:
		return err
	case e.Mode&fs.ModeSymlink != 0:
		return u.noteLink(name, e)
	case e.Link != "" && leadsOut(e.Link):
		return tree.Refusef("its entry %q is a hard link that leads out of the folder", e.Name)
	case e.Link != "":
		e.Open = func() (io.ReadCloser, error) { return os.Open(filepath.Join(u.dir, into, e.Link)) }
	case e.Size == 0 && isFolder(filepath.Join(u.dir, name)):
		return nil
	}
	content, err := e.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	buffered := bufio.NewReader(&counted{content, e.Size, &u.tally})
	start, _ := buffered.Peek(4)
	program := packed && (bytes.HasPrefix(start, []byte("#!")) || string(start) == "\x7fELF")
	return tree.Create(filepath.Join(u.dir, name), buffered, program || e.Mode&0o111 != 0)
}

func isFolder(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir()
}

// makeFolder replaces the empty files as which some programs list folders.
func (u *unpacker) makeFolder(name string) error {
	for parent := name; parent != "." && !isFolder(filepath.Join(u.dir, parent)); parent = path.Dir(parent) {
		info, err := os.Lstat(filepath.Join(u.dir, parent))
		if err == nil && info.Size() == 0 {
			_ = os.Remove(filepath.Join(u.dir, parent))
		}
	}
	return os.MkdirAll(filepath.Join(u.dir, name), 0o755)
}

func (u *unpacker) noteLink(name string, e archive.Entry) (err error) {
	target := []byte(e.Link)
	if e.Link == "" {
		target, err = e.Start(maxLinkBytes)
	}
	u.links = append(u.links, link{name, string(target)})
	return err
}

// makeLinks keeps those that point elsewhere, as in a .venv: in the sandbox they show nothing new.
func (u *unpacker) makeLinks() error {
	for _, l := range u.links {
		place := filepath.Join(u.dir, l.name)
		if isFolder(place) && (path.IsAbs(l.target) || leadsOut(path.Join(path.Dir(l.name), l.target))) {
			return tree.Refusef("it has entries below its link %q, which leads out of the folder", l.name)
		}
		if !isFolder(filepath.Dir(place)) || l.target == "" {
			continue
		}
		err := os.Symlink(l.target, place)
		if err != nil && !errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("its link %q cannot be made: %w", l.name, errors.Unwrap(err))
		}
	}
	return nil
}

// counted adds to a tally what an entry has beyond the size that it claimed.
type counted struct {
	io.Reader
	claimed uint64
	tally   *tree.Tally
}

func (c *counted) Read(into []byte) (int, error) {
	n, err := c.Reader.Read(into)
	covered := min(c.claimed, uint64(n))
	c.claimed -= covered
	refusal := c.tally.Grow(uint64(n) - covered)
	if refusal != nil {
		return n, refusal
	}
	return n, err
}
