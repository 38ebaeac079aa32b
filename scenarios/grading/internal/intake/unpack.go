package intake

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	maxLinkBytes     = 4096
	maxAllLinksBytes = 16 << 20
)

// unpacker fills one folder from folders and archives alike. All that it writes counts towards one limit.
type unpacker struct {
	dir    tree.Path
	census census
	// links are made last, so that nothing is ever written through one.
	links     []link
	linkBytes int
	// unpacked has the folders into which archives within went.
	unpacked []string
}

type link struct {
	name, target string
}

// census counts entries, and the folders that their paths imply.
type census struct {
	tree.Tally
	// folders holds hashes, since the names may be long.
	folders map[uint64]bool
}

var folderSeed = maphash.MakeSeed()

func (c *census) add(e archive.Entry) error {
	err := tree.CheckName(e.Name)
	folder := e.Name
	if err == nil && !e.Mode.IsDir() {
		err = c.Add(e.Size)
		folder = path.Dir(e.Name)
	}
	if c.folders == nil {
		c.folders = map[uint64]bool{}
	}
	for ; err == nil && folder != "." && !c.folders[maphash.String(folderSeed, folder)]; folder = path.Dir(folder) {
		c.folders[maphash.String(folderSeed, folder)] = true
		err = c.Add(0)
	}
	return err
}

// admit says whether an entry is wanted. Sockets, pipes and devices are not, and do no harm.
func admit(e archive.Entry, c *census) (bool, error) {
	switch {
	case leadsOut(e.Name):
		return false, tree.Refusef("its entry %q leads out of the folder", textfile.Shorten(e.Name, 200))
	case e.Name == "." || e.Name == "/" || slices.ContainsFunc(strings.Split(e.Name, "/"), IsDebris):
		return false, nil
	case e.Mode.Type()&^(fs.ModeDir|fs.ModeSymlink) != 0:
		return false, nil
	}
	return true, c.add(e)
}

// add puts a part into a folder below the unpacker's.
func (u *unpacker) add(part Part, into string) error {
	if part.isFolder() || archive.Indexed(part.file()) {
		// What is over the limits is refused before anything is written.
		trial := census{Tally: u.census.Tally}
		err := part.walk(func(e archive.Entry) error {
			_, err := admit(e, &trial)
			return err
		})
		if err != nil {
			return err
		}
	}
	clear(u.census.folders)
	return part.walk(func(e archive.Entry) error {
		wanted, err := admit(e, &u.census)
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
		e.Open = func() (io.ReadCloser, error) { return u.dir.Join(into, e.Link).Open() }
	case e.Size == 0 && u.dir.Join(name).IsFolder():
		return nil
	}
	content, err := e.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	buffered := bufio.NewReader(&counted{content, e.Size, &u.census.Tally})
	start, _ := buffered.Peek(4)
	program := packed && (bytes.HasPrefix(start, []byte("#!")) || string(start) == "\x7fELF")
	return u.dir.Join(name).Create(buffered, program || e.Mode&0o111 != 0)
}

// makeFolder replaces the empty files as which some programs list folders.
func (u *unpacker) makeFolder(name string) error {
	err := u.dir.Join(name).MkdirAll()
	if err == nil {
		return nil
	}
	for parent := name; parent != "." && !u.dir.Join(parent).IsFolder(); parent = path.Dir(parent) {
		info, err := u.dir.Join(parent).Lstat()
		if err == nil && info.Size() == 0 {
			_ = u.dir.Join(parent).Remove()
		}
	}
	return u.dir.Join(name).MkdirAll()
}

func (u *unpacker) noteLink(name string, e archive.Entry) (err error) {
	target := []byte(e.Link)
	if e.Link == "" {
		target, err = e.Start(maxLinkBytes)
	}
	u.linkBytes += len(name) + len(target)
	if u.linkBytes > maxAllLinksBytes {
		return tree.Refusef("its links are longer than the limit of %d MB in all", maxAllLinksBytes>>20)
	}
	u.links = append(u.links, link{name, string(target)})
	return err
}

// makeLinks keeps those that point elsewhere, as in a .venv: in the sandbox they show nothing new.
func (u *unpacker) makeLinks() error {
	for _, l := range u.links {
		place := u.dir.Join(l.name)
		if place.IsFolder() && (path.IsAbs(l.target) || leadsOut(path.Join(path.Dir(l.name), l.target))) {
			return tree.Refusef("it has entries below its link %q, which leads out of the folder", l.name)
		}
		if !place.Parent().IsFolder() || l.target == "" {
			continue
		}
		err := place.Symlink(l.target)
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
