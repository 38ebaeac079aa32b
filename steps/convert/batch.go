package convert

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Batch converts files and folders. A file that cannot be converted does not stop the others.
type Batch struct {
	Reading
	To Form
	// Out is a folder, or for a single scenario a file name with the form's extension. If it is
	// empty, all goes to Stdout.
	Out string
	// Force allows files in Out to be replaced.
	Force bool
	// Tags are added to each scenario.
	Tags   []string
	Stdout io.Writer
	// Report takes each file's problems as they are found.
	Report func(textfile.Problems)

	failed int
	// printed waits for the end, since several features must become one.
	printed []Output
	// titles counts the configs by what their scenarios' names begin with.
	titles map[string]int
	// bases holds the names in use, in lower case for the file systems that ignore it.
	bases map[string]bool
}

type input struct {
	path string
	// folder is its place below the folder that the user named, and "" if the user named it.
	folder string
}

// Run reports false if anything could not be converted.
func (b *Batch) Run(paths []string) bool {
	b.bases, b.titles = map[string]bool{}, map[string]int{}
	// All inputs are listed first, or an output could be taken for one.
	var inputs []input
	for _, root := range paths {
		found, err := Find(root)
		if err != nil {
			b.fail(root, err)
		}
		before := len(inputs)
		for _, path := range found {
			in := input{path: path}
			if path != root {
				in.folder, _ = filepath.Rel(root, filepath.Dir(path))
			}
			if in.folder == "" || b.wanted(path) {
				inputs = append(inputs, in)
			}
		}
		if err == nil && len(inputs) == before {
			b.fail(root, textfile.Hintf("check the path, and --to", "the folder has nothing to convert to a %s", b.To))
		}
	}
	for _, in := range inputs {
		b.convert(in, len(inputs) == 1)
	}
	b.print()
	return b.failed == 0
}

// wanted says whether a file that was found in a folder needs converting.
func (b *Batch) wanted(path string) bool {
	file, err := textfile.Read(path)
	return err != nil || extensions[formOf(file)] != "" && formOf(file) != b.To
}

func (b *Batch) fail(path string, err error) {
	var problems textfile.Problems
	problems.Add(&textfile.File{Name: path}, 0, err)
	b.Report(problems)
	b.failed++
}

func (b *Batch) convert(in input, alone bool) {
	source, problems := Read(in.path, b.Reading)
	var outputs []Output
	toFile := alone && b.Out != "" && filepath.Ext(b.Out) == extensions[b.To] && source != nil && len(source.Scenarios) == 1
	folder, base := filepath.Join(b.Out, in.folder), stem(in.path)
	if toFile {
		folder, base = filepath.Dir(b.Out), stem(b.Out)
	}
	if source != nil {
		var more textfile.Problems
		outputs, more = source.Write(b.To, b.freeBase(folder, base, len(source.Scenarios)), Labels{Title: b.freeTitle(in), Tags: b.Tags})
		problems = slices.Concat(problems, more, source.Toothless())
	}
	if b.Report(problems); outputs == nil {
		b.failed++
	}
	for _, output := range outputs {
		if toFile {
			output.Name = filepath.Base(b.Out)
		}
		if b.Out == "" {
			b.printed = append(b.printed, output)
		} else {
			b.store(folder, output)
		}
	}
}

// freeBase keeps "config" and "config.txt" from being written to one name.
func (b *Batch) freeBase(folder, wanted string, count int) string {
	for base, n := wanted, 2; ; base, n = fmt.Sprintf("%s_%d", wanted, n), n+1 {
		names := []string{strings.ToLower(filepath.Join(folder, base))}
		for i := 1; count > 1 && i <= count; i++ {
			names = append(names, fmt.Sprintf("%s-%d", names[0], i))
		}
		if !slices.ContainsFunc(names, func(name string) bool { return b.bases[name] }) {
			for _, name := range names {
				b.bases[name] = true
			}
			return base
		}
	}
}

func (b *Batch) freeTitle(in input) string {
	title := filepath.ToSlash(filepath.Join(in.folder, stem(in.path)))
	b.titles[title]++
	if b.titles[title] > 1 {
		return fmt.Sprintf("%s (%d)", title, b.titles[title])
	}
	return title
}

func (b *Batch) print() {
	var parts []string
	for _, output := range b.printed {
		switch {
		case len(b.printed) == 1:
			parts = append(parts, output.Alone())
		case b.To == Feature:
			parts = append(parts, output.Part)
		default:
			parts = append(parts, "# ==> "+output.Name+" <==\n"+output.Alone())
		}
	}
	separator := "\n"
	switch {
	case b.To == YAML:
		separator = "---\n"
	case b.To == Feature && len(parts) > 1:
		parts = slices.Insert(parts, 0, "Feature: Converted scenarios\n")
	}
	_, err := io.WriteString(b.Stdout, strings.Join(parts, separator))
	if err != nil {
		b.fail("standard output", err)
	}
}

// lostLines places a warning at each line of a file that a new text lacks.
func lostLines(path, text, fate string) (lost textfile.Problems) {
	const mostShown = 20
	old, err := textfile.Read(path)
	if err != nil {
		return nil
	}
	kept := map[string]int{}
	for line := range strings.Lines(text) {
		kept[strings.Join(strings.Fields(line), " ")]++
	}
	number := 0
	for line := range strings.Lines(old.Text) {
		number++
		line = strings.Join(strings.Fields(line), " ")
		kept[line]--
		if kept[line] >= 0 || line == "" {
			continue
		}
		if len(lost) == mostShown {
			lost.Warn(old, number, errors.New("this line "+fate+", and there may be more"))
			break
		}
		lost.Warn(old, number, errors.New("this line "+fate))
	}
	return lost
}

// store writes all of an output's files or none, its scripts first.
func (b *Batch) store(folder string, output Output) {
	files := append(slices.Clone(output.Scripts), config.Script{Name: output.Name, Text: output.Text})
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		_, absent := os.Lstat(path)
		old, _ := os.ReadFile(path)
		switch {
		case absent != nil || string(old) == file.Text:
		case b.Force:
			b.Report(lostLines(path, file.Text, "is replaced"))
		default:
			b.Report(lostLines(path, file.Text, "would be lost"))
			b.fail(path, textfile.Hintf("pass --force to replace it, or choose another --out", "the file exists, and is left as it is"))
			return
		}
	}
	for _, file := range files {
		path := filepath.Join(folder, file.Name)
		if err := textfile.WriteString(path, file.Text); err != nil {
			b.fail(path, err)
			return
		}
		_, _ = fmt.Fprintln(b.Stdout, "wrote", textfile.Printable(path))
	}
}
