package grading

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// overridesFile is in a submission's staff folder. The decisions that are for one student are all in personalFile, in that of the class.
	overridesFile = "overrides.json"
	personalFile  = "_students.json"
	stagedSuffix  = ".staged"
)

// overrides is a list of staff's decisions, the newest last.
type overrides struct {
	Format    int                  `json:"format"`
	Decisions []scenarios.Override `json:"decisions"`
}

func (s Store) readOverrides(path string) (all overrides, err error) {
	all, isStaged := s.staged[path]
	if isStaged {
		return all, nil
	}
	err = readJSON(path, &all, &all.Format)
	if errors.Is(err, fs.ErrNotExist) {
		return overrides{Format: 1}, nil
	}
	return all, err
}

func (r record) overrides() (overrides, error) {
	return r.store.readOverrides(r.path(overridesFile))
}

// join adds the decisions of another folder that are not there yet.
func (s Store) join(path string, others overrides) error {
	all, err := s.readOverrides(path)
	if err != nil || others.Decisions == nil {
		return err
	}
	known := map[string]bool{}
	for _, decision := range all.Decisions {
		known[digestOf(decision)] = true
	}
	for _, decision := range others.Decisions {
		if !known[digestOf(decision)] {
			all.Decisions = append(all.Decisions, decision)
		}
	}
	slices.SortStableFunc(all.Decisions, func(a, b scenarios.Override) int { return a.At.Compare(b.At) })
	return writeJSON(path, all)
}

// commitOverrides lets the staged decisions count. All are written before any is renamed, which needs no room.
func (s Store) commitOverrides() (err error) {
	for path, all := range s.staged {
		err = cmp.Or(err, writeJSON(path+stagedSuffix, all))
	}
	for path := range s.staged {
		if err == nil {
			err = os.Rename(path+stagedSuffix, path)
		}
		_ = os.Remove(path + stagedSuffix)
	}
	return err
}

func writeJSON(path string, value any) error {
	return textfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}
