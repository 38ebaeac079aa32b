package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const module = "github.com/boneyard/boneyard"

// cores lists, by assignment, the packages below system/ that hold its protocol.
var cores = map[string][]string{
	"boneybank": {"internal/paxos", "boneybank/internal/boney", "boneybank/internal/bank"},
	"dadtkv":    {"internal/paxos", "dadtkv/internal/detector", "dadtkv/internal/lm", "dadtkv/internal/tm"},
	"chimera":   {"chimera/internal/node"},
	"commit":    {"commit/internal/participant"},
	"vsync":     {"vsync/internal/member"},
}

// build makes this command and the server again in a folder, with a switch for every mutant.
func build(dir string) ([]site, error) {
	listed, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", module).Output()
	if err != nil {
		return nil, fmt.Errorf("finding Boneyard's source: %w", err)
	}
	root := filepath.Join(strings.TrimSpace(string(listed)), "system")
	var sites []site
	replacements := map[string]string{}
	for _, name := range coreFiles(root) {
		source, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			return nil, err
		}
		var text string
		text, sites, err = instrument(name, string(source), sites)
		if err != nil {
			return nil, err
		}
		replacement := filepath.Join(dir, fmt.Sprint(len(replacements), ".go"))
		replacements[filepath.Join(root, name)] = replacement
		err = os.WriteFile(replacement, []byte(text), 0o644)
		if err != nil {
			return nil, err
		}
	}
	overlay, _ := json.Marshal(map[string]any{"Replace": replacements})
	err = os.WriteFile(filepath.Join(dir, "overlay.json"), overlay, 0o644)
	if err != nil {
		return nil, err
	}
	output, err := exec.Command("go", "build", "-race=false", "-overlay", filepath.Join(dir, "overlay.json"), "-o", dir,
		module+"/cmd/mutate", module+"/cmd/boneyard/internal/server").CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, output)
	}
	return sites, nil
}

func coreFiles(root string) (names []string) {
	for _, packages := range cores {
		for _, folder := range packages {
			entries, _ := os.ReadDir(filepath.Join(root, folder))
			for _, entry := range entries {
				if name := entry.Name(); strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
					names = append(names, folder+"/"+name)
				}
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
