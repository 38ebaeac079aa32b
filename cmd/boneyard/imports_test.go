package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestDataFlowsOneWay(t *testing.T) {
	const module = "github.com/boneyard/boneyard/"
	// A package may depend, even indirectly, only on what the first matching rule allows.
	rules := [][2]string{
		{`^system/api`, `^system/api`},
		{`^system`, `^system/|^scenarios$|^scenarios/textfile$`},
		{`^scenarios$`, `^$`},
		{`^scenarios/`, `^scenarios|^system/api`},
		{`^reports`, `^reports|^scenarios$|^scenarios/textfile$`},
		{`^steps`, `^steps|^scenarios|^system|^reports`},
		{`^features$`, `^scenarios/textfile$`},
		{`^cmd/|boneyard$`, ``},
	}
	listing, err := exec.Command("go", "list", "-f", "{{.ImportPath}} {{join .Deps \" \"}}", module+"...").Output()
	if err != nil || len(listing) == 0 {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		pkg, allowed := strings.TrimPrefix(paths[0], module), `^$`
		for _, rule := range rules {
			if regexp.MustCompile(rule[0]).MatchString(pkg) {
				allowed = rule[1]
				break
			}
		}
		for _, path := range paths[1:] {
			if dependency, ours := strings.CutPrefix(path, module); ours && !regexp.MustCompile(allowed).MatchString(dependency) {
				t.Errorf("%s depends on %s", pkg, dependency)
			}
		}
	}
}
