// Package bugs builds the mutants. Each is the reference compiled with some text replaced, so no program that Boneyard
// ships has a switch for one.
package bugs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"gopkg.in/yaml.v3"
)

// BySearch is the CaughtBy of a mutant for which no scenario is written.
const BySearch = "the search"

// Mutant is the reference with one bug.
type Mutant struct {
	Name, Bug  string
	Assignment string `yaml:"-"`
	// CaughtBy names a scenario of the built-in suite that it fails, or is BySearch.
	CaughtBy string `yaml:"caught_by"`
	// An edit names its file from system/, and its old text must occur there exactly once.
	Edits []struct{ File, Old, New string }

	root string
}

// Load reads those in Boneyard's source, which has a file for each assignment.
func Load(root string) (all []Mutant, err error) {
	dir := filepath.Join(root, "system", "mutants")
	files, err := os.ReadDir(dir)
	for _, file := range files {
		assignment, isDefinition := strings.CutSuffix(file.Name(), ".yaml")
		if !isDefinition {
			continue
		}
		var some []Mutant
		data, err := os.ReadFile(filepath.Join(dir, file.Name()))
		err = errors.Join(err, yaml.Unmarshal(data, &some))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name(), err)
		}
		for _, m := range some {
			m.Assignment, m.root = assignment, root
			all = append(all, m)
		}
	}
	return all, err
}

func (m Mutant) manifest() string {
	roles := map[string][]string{"boneybank": {"boney", "bank"}, "dadtkv": {"tm", "lm"}}[m.Assignment]
	data := ""
	if roles == nil {
		roles, data = []string{"node"}, `, "{data}"`
	}
	text := "assignment: " + m.Assignment + "\nrun:\n"
	for _, role := range roles {
		text += fmt.Sprintf("  %s: [./server, %s, \"{id}\", \"{config}\"%s]\n", role, m.Assignment, data)
	}
	return text
}

// Sources returns the changed files by their path.
func (m Mutant) Sources() (map[string]string, error) {
	changed := map[string]string{}
	for _, edit := range m.Edits {
		path := filepath.Join(m.root, "system", edit.File)
		if changed[path] == "" {
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			changed[path] = string(text)
		}
		if count := strings.Count(changed[path], edit.Old); count != 1 {
			return nil, fmt.Errorf("%s has %q %d times", edit.File, edit.Old, count)
		}
		changed[path] = strings.Replace(changed[path], edit.Old, edit.New, 1)
	}
	return changed, nil
}

// Build makes a submission of it.
func (m Mutant) Build(ctx context.Context, dir string) error {
	dir, _ = filepath.Abs(dir)
	changed, err := m.Sources()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "mutant-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	replacements := map[string]string{}
	for path, text := range changed {
		replacements[path] = filepath.Join(scratch, fmt.Sprint(len(replacements), ".go"))
		err = errors.Join(err, os.WriteFile(replacements[path], []byte(text), 0o644))
	}
	overlay, _ := json.Marshal(map[string]any{"Replace": replacements})
	overlayFile := filepath.Join(scratch, "overlay.json")
	err = errors.Join(err, os.WriteFile(overlayFile, overlay, 0o644), os.MkdirAll(dir, 0o755),
		os.WriteFile(filepath.Join(dir, "submission.yaml"), []byte(m.manifest()), 0o644))
	if err != nil {
		return err
	}
	build := exec.CommandContext(ctx, "go", "build", "-race=false", "-buildvcs=false", "-ldflags=-s -w", "-overlay", overlayFile,
		"-o", filepath.Join(dir, "server"), "./cmd/boneyard/internal/server")
	build.Dir = m.root
	output, err := build.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}
