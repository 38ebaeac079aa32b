package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestDataFlowsOneWay(t *testing.T) {
	const module = "github.com/boneyard/boneyard/"
	const plain = `^scenarios$|^scenarios/textfile$|/evidence$`
	const helpers = plain + `|^scenarios/internal/(agenda|calls|faults|hosting|lazy|mapping|number|rolename|toolchain|tree|yamlfile)$`
	// A package may depend, even indirectly, only on what the first matching rule allows.
	rules := [][2]string{
		{`^system/api`, `^system/api`},
		{`^system`, `^system/|^scenarios$|^scenarios/textfile$`},
		{`^scenarios$`, `^$`},
		{`^scenarios/internal/evidence$`, `^scenarios$`},
		{`^scenarios/internal/verdict$`, `^scenarios$|/evidence$`},
		{`^scenarios/check$`, plain},
		{`^scenarios/internal/(toolchain|mapping|calls)$`, helpers},
		{`^scenarios/runner/internal/process$`, helpers + `|/(intercept|isolation)$`},
		{`^scenarios/runner/internal/links$`, helpers},
		{`^scenarios/runner/internal/clients$`, helpers + `|/(links|process|intercept|isolation)$`},
		{`^scenarios/runner/(internal|sandbox)`, helpers + `|^scenarios/runner/internal`},
		{`^scenarios/runner$`, helpers + `|^scenarios/runner/(internal|sandbox)|^system/api`},
		{`^scenarios/runner/console$`, helpers + `|^scenarios/(runner|check)|^system/api`},
		{`^scenarios/assignment$`, helpers + `|^scenarios/(runner|check)|^system/api`},
		{`^scenarios/trial$`, helpers + `|^scenarios/(runner|check|assignment)|/verdict$|^system/api`},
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

// These packages work in folders that student code has made or can change.
func TestStudentsFilesAreReachedOnlyThroughTree(t *testing.T) {
	direct := regexp.MustCompile(`\b(os\.(Open\w*|Create\w*|\w+File|ReadDir|Readlink|Mkdir\w*|Remove\w*|Rename|Symlink|Link|Ch(mod|own|dir)|Lchown|L?[sS]tat|\w+FS)|` +
		`filepath\.(Walk\w*|Glob|EvalSymlinks)|textfile\.(Read|Write|Find)\w*)\(`)
	// These name only what staff have given, the machine's own files, or whether a visible file exists.
	allowed := map[string]string{
		"runner/manifest.go": "os.Stat( filepath.EvalSymlinks( textfile.ReadUpTo( filepath.EvalSymlinks(",
		"toolchain/jdk.go":   "filepath.Glob( os.ReadFile( filepath.Glob(", "intercept/windows_paths.go": "os.Stat(",
		"toolchain/site.go": "os.Stat(", "toolchain/explain.go": "filepath.EvalSymlinks(", "intercept/serve_linux.go": "os.Readlink(",
		"intercept/filter_linux.go":       "os.NewFile(",
		"toolchain/dotnet_environment.go": "filepath.EvalSymlinks( os.Stat(",
		"intake/part.go":                  "os.Stat( os.Stat(", "intake/staff.go": "os.Lstat( textfile.ReadUpTo( filepath.EvalSymlinks(",
	}
	for _, pkg := range []string{
		"runner", "runner/internal/launcher", "runner/console", "runner/internal/intercept", "trial", "internal/toolchain", "internal/calls",
		"grading/internal/intake", "grading/internal/draft", "grading/internal/patch",
	} {
		files, _ := filepath.Glob(filepath.Join(runnertest.Root(t), "scenarios", pkg, "*.go"))
		if files == nil {
			t.Errorf("there is no package %s", pkg)
		}
		for _, file := range files {
			source, _ := os.ReadFile(file)
			name, got := filepath.Base(pkg)+"/"+filepath.Base(file), strings.Join(direct.FindAllString(string(source), -1), " ")
			if got != allowed[name] && !strings.HasSuffix(name, "_test.go") {
				t.Errorf("%s calls %s", name, got)
			}
		}
	}
}

func TestNoStatementHidesInAHeader(t *testing.T) {
	harness := regexp.MustCompile(`^scenarios/(runner|trial|internal/(evidence|verdict|toolchain))/`)
	files := token.NewFileSet()
	err := fs.WalkDir(os.DirFS(runnertest.Root(t)), "scenarios", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || !harness.MatchString(name) {
			return err
		}
		file, err := parser.ParseFile(files, filepath.Join(runnertest.Root(t), name), nil, 0)
		for node := range ast.Preorder(file) {
			branch, isIf := node.(*ast.IfStmt)
			choice, isSwitch := node.(*ast.SwitchStmt)
			if isIf && branch.Init != nil || isSwitch && choice.Init != nil {
				t.Errorf("%s: give the statement a line of its own", files.Position(node.Pos()))
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
