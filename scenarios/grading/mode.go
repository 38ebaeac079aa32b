package grading

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// modeFile remembers staff's choices for a class, from before its first grade.
const modeFile = "_class.json"

type classMode struct {
	Format  int  `json:"format"`
	Console bool `json:"console"`
	// Manifest is for the submissions that have none.
	Manifest *textfile.File `json:"manifest,omitempty"`
}

func (s Store) modePath() string {
	return s.staffPath(modeFile)
}

func (s Store) keepMode(console bool, manifest *textfile.File) error {
	return writeJSON(s.modePath(), classMode{Format: 1, Console: console, Manifest: manifest})
}

// RecallManifest gives the one that staff have last passed for the class, or nil.
func (s Store) RecallManifest() *textfile.File {
	var mode classMode
	_ = readJSON(s.modePath(), &mode, &mode.Format)
	return mode.Manifest
}

// IsConsoleClass says whether the stored class is one in console mode.
func (s Store) IsConsoleClass() (bool, error) {
	var mode classMode
	err := readJSON(s.modePath(), &mode, &mode.Format)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s.mostRanOnConsoles(), nil
	case err != nil:
		return false, textfile.Hintf("pass --console, or --console=false", "%s is damaged, so the class's mode is not known", s.modePath())
	}
	return mode.Console, nil
}

// mostRanOnConsoles is for a folder from a release in which each submission chose for itself. A few who did so
// must not set the scenarios of the rest.
func (s Store) mostRanOnConsoles() bool {
	lead := 0
	folders, _ := os.ReadDir(filepath.Join(s.Dir, scenarios.StaffFolder))
	for _, folder := range folders {
		report, err := record{s, folder.Name()}.published()
		switch {
		case err != nil:
		case report.Notes != nil || slices.ContainsFunc(report.Scenarios, ranOnConsoles):
			lead++
		case slices.ContainsFunc(report.Scenarios, func(result scenarios.Result) bool { return result.Run != nil }):
			lead--
		}
	}
	return lead > 0
}

// ranOnConsoles goes by what the contract never gives: a scenario that does not apply, or a client's own process.
func ranOnConsoles(result scenarios.Result) bool {
	if result.Run == nil || result.Run.History == nil {
		return result.Verdict == scenarios.NotApplicable
	}
	return slices.ContainsFunc(result.Run.Processes, func(p scenarios.Process) bool {
		return !slices.ContainsFunc(result.Run.Servers, func(server scenarios.Server) bool { return server.ID == p.ID })
	})
}
