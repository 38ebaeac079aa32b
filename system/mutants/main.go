// Command mutants builds wrong implementations, each a submission, into a folder:
//
//	go run ./system/mutants DIR [NAME or ASSIGNMENT...]
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/system/mutants/bugs"
)

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: go run ./system/mutants DIR [NAME or ASSIGNMENT...]")
	}
	all, err := load()
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range os.Args[2:] {
		if !slices.ContainsFunc(all, func(m bugs.Mutant) bool { return m.Name == name || m.Assignment == name }) {
			log.Fatalf("there is no mutant %q", name)
		}
	}
	for _, m := range all {
		if len(os.Args) > 2 && !slices.Contains(os.Args[2:], m.Name) && !slices.Contains(os.Args[2:], m.Assignment) {
			continue
		}
		err = m.Build(context.Background(), filepath.Join(os.Args[1], m.Name))
		if err != nil {
			log.Fatalf("%s: %v", m.Name, err)
		}
		fmt.Printf("%s: %s\n", m.Name, m.Bug)
	}
}

func load() ([]bugs.Mutant, error) {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/boneyard/boneyard").Output()
	if err != nil {
		return nil, fmt.Errorf("finding Boneyard's source: %w", err)
	}
	return bugs.Load(strings.TrimSpace(string(root)))
}
