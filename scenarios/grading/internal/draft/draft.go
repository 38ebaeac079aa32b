// Package draft writes the manifest of a project that was made for the course's original statement.
package draft

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// Draft is a manifest, and what was guessed for it.
type Draft struct {
	Text    string
	Guesses []string
}

// ErrUnlike says that a folder does not look like such a project.
var ErrUnlike = errors.New("it has neither C# projects nor a launcher with a .proto")

// project is a submission's folder. Its paths have slashes, and count from that folder.
type project struct {
	dir        tree.Path
	assignment *assignment.Assignment
	sources    []string
	// unread is how many more bytes may be read.
	unread   int
	programs []program
	Draft
}

// Write drafts the manifest for a folder. An error other than ErrUnlike says what staff must settle first.
func Write(dir tree.Path, a *assignment.Assignment) (Draft, error) {
	p := &project{dir: dir, assignment: a, sources: dir.Sources(), unread: maxSourceBytes}
	protos := calls.ReadProtos(dir)
	if a == nil || a.Console.Calls == nil || protos.HasContract() {
		return Draft{}, ErrUnlike
	}
	err := p.findPrograms()
	if err != nil {
		return Draft{}, err
	}
	starts, noStart := p.starts()
	if !slices.ContainsFunc(p.programs, program.isCSharp) && (starts == nil || protos.Methods == nil) {
		return Draft{}, ErrUnlike
	}
	configs, err := p.findConfigs(append(starts, start{})[0].launcher)
	if err != nil || starts == nil {
		return Draft{}, cmp.Or(err, noStart)
	}
	p.set("assignment", a.Name)
	p.addBuild(starts)
	p.addStarts(starts)
	p.addConfigs(configs)
	return p.WithCalls(protos.Guess(a.Console.Calls), a.Console.Calls), nil
}

// WithCalls adds the methods and the fields that are guessed for each operation.
func (d Draft) WithCalls(guessed map[string]calls.Call, operations []calls.Operation) Draft {
	for _, op := range operations {
		call, isGuessed := guessed[op.Name]
		if isGuessed && !op.IsPlainly(call) {
			d.Guesses = append(d.Guesses, fmt.Sprintf("The method for %s is %s.", op.Name, call.Method))
		}
	}
	if len(guessed) > 0 {
		d.Text = strings.TrimRight(d.Text, "\n") + "\n" + calls.Format(guessed)
	}
	return d
}

// set writes a value as JSON, which YAML reads, so that a file's name cannot add a key.
func (p *project) set(key string, value any) {
	p.Text += key + ": " + asJSON(value)
}

func asJSON(value any) string {
	var line strings.Builder
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value)
	return line.String()
}

func (p *project) guessf(format string, args ...any) {
	p.Guesses = append(p.Guesses, fmt.Sprintf(format, args...))
}

// maxSourceBytes bounds all that is read for one draft, and maxFileBytes each file.
const (
	maxSourceBytes = 32 << 20
	maxFileBytes   = 1 << 20
)

// read gives "" for a file that is beyond a limit, or is no text.
func (p *project) read(name string) string {
	file, err := p.dir.Join(name).Text(min(maxFileBytes, max(0, p.unread)))
	if err != nil {
		return ""
	}
	p.unread -= len(file.Text)
	return file.Text
}

func (p *project) withExtension(extensions ...string) []string {
	return slices.DeleteFunc(slices.Clone(p.sources), func(name string) bool { return !slices.Contains(extensions, strings.ToLower(path.Ext(name))) })
}

func isWithin(name, folder string) bool {
	return folder == "." || strings.HasPrefix(name, folder+"/")
}

func depth(name string) int {
	return strings.Count(name, "/")
}

func relative(from, to string) string {
	way, _ := filepath.Rel(from, to)
	return filepath.ToSlash(way)
}
