package grading

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// These are in the staff folder. They remember staff's choices, so that a flag that is forgotten changes no grade.
const (
	rubricFileName = "_rubric.json"
	// secrecyFile has the tags that a rubric hid. Only a482bf9 wrote it.
	secrecyFile = "_hidden.json"
)

// rubricSource is a rubric and its tables as they were read.
type rubricSource struct {
	Format int    `json:"format"`
	Path   string `json:"path"`
	Text   string `json:"text"`
	// Tables is by the paths that the rubric gives.
	Tables map[string][]byte `json:"tables"`
	// isFresh is set while they come from their own files.
	isFresh bool
}

func (r *Rubric) table(name string) (table.File, error) {
	if !r.source.isFresh {
		return table.File{Name: r.beside(name), Data: r.source.Tables[name]}, nil
	}
	file, err := table.Open(r.beside(name))
	r.source.Tables[name] = file.Data
	return file, err
}

func (s Store) staffPath(name string) string {
	return filepath.Join(s.Dir, scenarios.StaffFolder, name)
}

func (s Store) keepRubric(r *Rubric) error {
	if r == nil {
		return nil
	}
	return writeJSON(s.staffPath(rubricFileName), r.source)
}

// rememberedRubric is nil if the folder has none.
func (s Store) rememberedRubric() (*Rubric, error) {
	var source rubricSource
	err := readJSON(s.staffPath(rubricFileName), &source, &source.Format)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil || source.Tables == nil:
		return nil, textfile.Hintf("pass --rubric to grade", "%s is damaged, so the class's rubric is not known", s.staffPath(rubricFileName))
	}
	here, _ := os.Getwd()
	name, _ := filepath.Rel(here, source.Path)
	return parseRubric(&textfile.File{Name: cmp.Or(name, source.Path), Text: source.Text}, source)
}

// RecallRubric gives the rubric by which the folder's grades are scored, as it was last read. It is nil if they have none.
func (s Store) RecallRubric() (*Rubric, error) {
	remembered, err := s.rememberedRubric()
	if remembered == nil || err != nil {
		return nil, err
	}
	present, err := LoadRubric(remembered.source.Path)
	if err == nil && present.digest() != remembered.digest() {
		s.warnf("pass --rubric to use them as they are now", "%s or one of its tables has changed, and the grades go by the earlier ones", remembered.Path())
	}
	return remembered, nil
}

// checkNoRubric is for a run without one. A release that did not remember its rubric may have had one.
func (s Store) checkNoRubric(rows []row) error {
	var secrecy struct {
		Format    int
		Tags      string
		Scenarios []string
	}
	err := readJSON(s.staffPath(secrecyFile), &secrecy, &secrecy.Format)
	hidesSome := secrecy.Tags != "" || secrecy.Scenarios != nil || err != nil && !errors.Is(err, fs.ErrNotExist)
	if hidesSome || slices.ContainsFunc(rows, func(line row) bool { return line.Grade != nil }) {
		return textfile.Hintf("pass it as --rubric once more, or name another --out", "the grades in %s were scored by a rubric, and this run has none", s.Dir)
	}
	return nil
}
