package intake

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// maxNesting archives may lie one within another.
const maxNesting = 5

// openNested unpacks the archives among the files until a manifest shows. If none does, and there is
// source beside them, they are that source's own data, and all is left as it was.
func (u *unpacker) openNested(hasDefault bool) error {
	var beside []string
	var trouble error
	opened := map[string]bool{}
	for depth := 0; ; depth++ {
		found := survey(u.dir, opened)
		switch {
		case found.manifests != nil:
			return nil
		case found.archives != nil && depth == maxNesting:
			trouble = fmt.Errorf("it has archives more than %d deep", maxNesting)
			fallthrough
		case found.archives == nil:
			for _, folder := range beside {
				_ = u.dir.Join(folder).Remove()
			}
			if beside != nil && hasDefault {
				return nil
			}
			return trouble
		}
		for _, name := range found.archives {
			opened[name] = true
			into, err := u.open(name)
			u.unpacked = append(u.unpacked, into)
			switch {
			case errors.As(err, new(tree.Refusal)) && (!found.hasSource || !hasDefault):
				return err
			case found.hasSource:
				beside = append(beside, into)
			case err == nil:
				err = u.dir.Join(name).Remove()
			}
			trouble = cmp.Or(trouble, err)
		}
	}
}

// open leaves nothing behind of an archive that cannot be read to its end.
func (u *unpacker) open(name string) (into string, err error) {
	into = archive.Stem(name)
	for u.dir.Join(into).Exists() {
		into += "_"
	}
	err = u.add(Part{nested: u.dir.Join(name)}, into)
	if err != nil {
		_ = u.dir.Join(into).Remove()
		return into, fmt.Errorf("in %s, %w", path.Base(name), err)
	}
	return into, nil
}

// manifests lists the shallowest, and that of each archive, since no archive is more of a submission for being less deep.
func (u *unpacker) manifests() []string {
	found := survey(u.dir, nil).manifests
	for _, folder := range u.unpacked {
		for _, name := range survey(u.dir.Join(folder), nil).manifests {
			found = append(found, path.Join(folder, name))
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}
