//go:build linux

// Command measure prints the table of docs/measurements.md, with both sides of each ratio taken in this run:
//
//	go run ./cmd/measure [-config FILE] [-other BONEYARD] [-mutants NAMES] [-submission DIR] [PART...]
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
)

// bench is a scratch folder with the boneyard command in it.
type bench struct {
	dir, boneyard string
	// root is the project's folder.
	root string
	// config, if set, is timed in place of the built-in one.
	config string
	// other is the path of the build to compare with, or "".
	other string
	// mutants names those for the part search.
	mutants []string
	// submissions are further ones for the part breakdown.
	submissions []string
}

type part struct {
	name    string
	measure func(*bench) error
}

var parts = []part{
	{"python", (*bench).python}, {"starts", (*bench).starts}, {"config", (*bench).judgeConfig}, {"suite", (*bench).suite}, {"class", (*bench).class},
	{"overlap", (*bench).overlap}, {"broken", (*bench).broken}, {"tests", (*bench).tests},
	{"budgets", (*bench).budgets}, {"growth", (*bench).growth}, {"etcd", (*bench).againstEtcd}, {"memory", (*bench).millionOperations},
}

// tables print one of their own each, after the rows of the parts.
var tables = []part{{"breakdown", (*bench).breakdown}, {"search", (*bench).search}}

func main() {
	log.SetFlags(0)
	// The clients share the cores with both sides' servers, and should take little of them.
	debug.SetGCPercent(800)
	config := flag.String("config", "", "a config `file` of 120 s to time in place of the built-in one")
	b := &bench{}
	flag.Func("other", "the `path` of another build of Boneyard to compare with", func(path string) (err error) {
		b.other, err = filepath.Abs(path)
		return err
	})
	flag.Func("mutants", "the `names` of the mutants to search for, with commas between them, or all", func(names string) error {
		b.mutants = strings.Split(names, ",")
		return nil
	})
	flag.Func("submission", "a further `folder` for the breakdown; may be repeated", func(dir string) error {
		b.submissions = append(b.submissions, dir)
		return nil
	})
	flag.Parse()
	err := b.run(*config, flag.Args())
	if err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(config string, names []string) (err error) {
	var known []string
	for _, p := range slices.Concat(parts, tables) {
		known = append(known, p.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no part %q; the parts are %s", name, strings.Join(known, ", "))
		}
	}
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return fmt.Errorf("finding the project: %w", err)
	}
	b.root = strings.TrimSpace(string(root))
	if config != "" {
		if b.config, err = filepath.Abs(config); err != nil {
			return err
		}
	}
	if b.dir, err = os.MkdirTemp("", "boneyard-measure-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.dir) }()
	b.boneyard = filepath.Join(b.dir, "bin", "boneyard")
	if output, err := exec.Command("go", "build", "-o", b.boneyard, "github.com/boneyard/boneyard/cmd/boneyard").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	isLeftOut := func(p part) bool { return len(names) > 0 && !slices.Contains(names, p.name) }
	rows := slices.DeleteFunc(slices.Clone(parts), isLeftOut)
	if len(rows) > 0 {
		fmt.Println("| Work | Figure | Against | Target | Holds |\n|---|---|---|---|---|")
	}
	for i, p := range slices.Concat(rows, slices.DeleteFunc(slices.Clone(tables), isLeftOut)) {
		if i >= len(rows) {
			fmt.Println()
		}
		// The other parts are worth having too.
		failed := p.measure(b)
		if failed != nil {
			log.Printf("%s: %v", p.name, failed)
			err = errors.New("some parts were not measured")
		}
	}
	return err
}

func row(work, figure, against, target string, holds bool) {
	verdict := map[bool]string{true: "yes", false: "**no**"}[holds]
	if target == "" {
		verdict = ""
	}
	fmt.Printf("| %s | %s | %s | %s | %s |\n", work, figure, against, target, verdict)
}

func (b *bench) write(name, text string) error {
	path := filepath.Join(b.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, []byte(text), 0o644)
}

func median(values []float64) float64 {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}
