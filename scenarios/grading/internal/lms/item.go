package lms

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Limits on the listing of an archive.
const (
	maxListed = 2_000_000
	// maxKept bounds the files and folders of a listing, and maxKeptBytes their paths.
	maxKept       = 400_000
	maxKeptBytes  = 40 << 20
	maxDepth      = 12
	maxEntryBytes = 1 << 30
)

var errTooLarge = errors.New("it is too large to be listed")

// item is a file or a folder, on disk or in an archive.
type item struct {
	intake.Part
	name     string
	isFolder bool
	isLink   bool
	// members is for a folder in an archive.
	members map[string]*item
}

// onDisk takes what cannot be looked at for a folder, so that it gets a row which says why.
func onDisk(location string) *item {
	absolute, _ := filepath.Abs(location)
	info, err := os.Stat(location)
	name := strings.ReplaceAll(intake.CleanName(filepath.Base(absolute)), "/", `\`)
	return &item{Part: intake.Part{Path: location}, name: name, isFolder: err != nil || info.IsDir()}
}

func (it *item) isArchive() bool {
	if it.Member != "" {
		return !it.isFolder && archive.Named(it.name)
	}
	return !it.isFolder && archive.Is(archive.OnDisk(it.Path))
}

// children lists a folder, or an archive on disk. The error is for one that is listed only in part.
func (it *item) children() (children []*item, err error) {
	switch {
	case it.Member == "" && it.isFolder:
		var entries []os.DirEntry
		entries, err = os.ReadDir(it.Path)
		for _, entry := range entries {
			child := onDisk(filepath.Join(it.Path, entry.Name()))
			child.isLink = entry.Type()&fs.ModeSymlink != 0
			children = append(children, child)
		}
	case it.Member == "" && it.members == nil:
		err = it.list()
	}
	for _, member := range it.members {
		children = append(children, member)
	}
	slices.SortFunc(children, func(a, b *item) int { return strings.Compare(a.name, b.name) })
	return slices.DeleteFunc(children, func(child *item) bool { return intake.IsHidden(child.name) }), err
}

func (it *item) list() error {
	it.members = map[string]*item{}
	var listed, kept, keptBytes int
	indexed := archive.Indexed(archive.OnDisk(it.Path))
	download := &archive.Download{Path: it.Path}
	return archive.Walk(archive.OnDisk(it.Path), func(e archive.Entry) error {
		listed++
		if listed > maxListed || kept > maxKept || keptBytes > maxKeptBytes || !indexed && e.Size > maxEntryBytes {
			return errTooLarge
		}
		// What follows ".." is for intake to refuse, as a part of the folder that it starts in.
		name, _, _ := strings.Cut("/"+strings.ReplaceAll(textfile.Shorten(e.Name, tree.MaxPathBytes), `\`, "/"), "/../")
		names := strings.Split(strings.TrimPrefix(intake.CleanName(name), "/"), "/")
		folder := it
		for depth, name := range names[:min(len(names), maxDepth)] {
			if name == "" || intake.IsHidden(name) {
				break
			}
			if folder.members[name] == nil {
				member := path.Join(folder.Member, name)
				name = member[len(member)-len(name):]
				folder.add(&item{Part: intake.Part{Path: it.Path, Member: member, Entries: &archive.Selection{Download: download}}, name: name})
				kept++
				keptBytes += len(member)
			}
			folder = folder.members[name]
			if indexed {
				folder.Entries.Places = append(folder.Entries.Places, int32(listed-1))
			}
			folder.isFolder = folder.isFolder || depth < len(names)-1 || e.Mode.IsDir()
		}
		return nil
	})
}

func (it *item) add(member *item) {
	if it.members == nil {
		it.members = map[string]*item{}
	}
	it.members[member.name] = member
}

func isManifest(it *item) bool {
	return !it.isFolder && runner.IsManifest(it.name)
}

// holdsProject is for a member of an archive.
func (it *item) holdsProject() bool {
	return it.isArchive() || it.holdsManifest()
}

func (it *item) holdsManifest() bool {
	children, _ := it.children()
	return isManifest(it) || slices.ContainsFunc(children, (*item).holdsManifest)
}

// whole is the part that has all that is in a folder or an archive.
func (it *item) whole() intake.Part {
	if it.isFolder || it.Member == "" {
		return it.Part
	}
	return it.as(it.name)
}

// as is the part for one of a student's files, under the name that the student gave it.
func (it *item) as(name string) intake.Part {
	part := it.Part
	part.As = name
	return part
}

func isSolution(it *item) bool {
	return !it.isFolder && strings.HasPrefix(strings.ToLower(filepath.Ext(it.name)), ".sln")
}
