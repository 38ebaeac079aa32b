package scaffold

import (
	"path"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
)

// The compiler does not check the names that a template uses.
func TestEveryTemplateIsFilledAndLinksOnlyWithinItsFolder(t *testing.T) {
	own, err := catalog.Open("../../../../system/examples/python-ledger")
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range append(catalog.All()[:5], own) {
		if files, err := Course(".", a); err != nil || files["rubric.yaml"] == "" {
			t.Errorf("the course for %s: %v", a.Name, err)
		}
		for _, language := range Languages {
			files, err := Handout(language, a, nil)
			if err != nil || files["HANDOUT.md"] == "" {
				t.Errorf("%s for %s: %v", language, a.Name, err)
			}
			for name, text := range files {
				for _, found := range link.FindAllStringSubmatch(text, -1) {
					if strings.HasSuffix(name, ".md") && files[path.Join(path.Dir(name), found[2])] == "" {
						t.Errorf("%s of %s has %s", name, a.Name, found[0])
					}
				}
			}
		}
	}
}
