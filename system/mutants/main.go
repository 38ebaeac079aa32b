// Command mutants builds wrong implementations, each a submission, into a folder:
//
//	go run ./system/mutants DIR [NAME or ASSIGNMENT...]
//
// A mutant is the reference compiled with some text replaced, so the reference has no switch for it.
// An edit names its file from system/, and its old text must occur there exactly once.
package main

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

const module = "github.com/boneyard/boneyard"

// Each file is named for its assignment.
//
//go:embed *.yaml
var definitions embed.FS

type mutant struct {
	Name, Bug  string
	Assignment string `yaml:"-"`
	// CaughtBy names a scenario of the built-in suite that it fails.
	CaughtBy string `yaml:"caught_by"`
	Edits    []struct{ File, Old, New string }
}

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: go run ./system/mutants DIR [NAME or ASSIGNMENT...]")
	}
	all, err := load()
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range os.Args[2:] {
		if !slices.ContainsFunc(all, func(m mutant) bool { return m.Name == name || m.Assignment == name }) {
			log.Fatalf("there is no mutant %q", name)
		}
	}
	for _, m := range all {
		if len(os.Args) > 2 && !slices.Contains(os.Args[2:], m.Name) && !slices.Contains(os.Args[2:], m.Assignment) {
			continue
		}
		if err := m.build(filepath.Join(os.Args[1], m.Name)); err != nil {
			log.Fatalf("%s: %v", m.Name, err)
		}
		fmt.Printf("%s: %s\n", m.Name, m.Bug)
	}
}

func load() (all []mutant, err error) {
	files, _ := definitions.ReadDir(".")
	for _, file := range files {
		var some []mutant
		data, _ := definitions.ReadFile(file.Name())
		if err := yaml.Unmarshal(data, &some); err != nil {
			return nil, fmt.Errorf("%s: %w", file.Name(), err)
		}
		for _, m := range some {
			m.Assignment = strings.TrimSuffix(file.Name(), ".yaml")
			all = append(all, m)
		}
	}
	return all, nil
}

func (m mutant) manifest() string {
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

// sources returns the changed files by their path.
func (m mutant) sources() (map[string]string, error) {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", module).Output()
	if err != nil {
		return nil, fmt.Errorf("finding Boneyard's source: %w", err)
	}
	changed := map[string]string{}
	for _, edit := range m.Edits {
		path := filepath.Join(strings.TrimSpace(string(root)), "system", edit.File)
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

func (m mutant) build(dir string) error {
	changed, err := m.sources()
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
	build := exec.Command("go", "build", "-race=false", "-ldflags=-s -w", "-overlay", overlayFile, "-o", filepath.Join(dir, "server"), module+"/cmd/boneyard/internal/server")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}
