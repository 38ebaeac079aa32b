package steps

import (
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	messages "github.com/cucumber/messages/go/v34"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// linesOf gives the document's lines, and says which of them some cases need. That is nil if it has none of those cases.
func (d *document) linesOf(cases []*Case) (lines []string, isKept []bool) {
	wanted := map[int]bool{}
	for _, c := range cases {
		if c.source == d.file {
			wanted[c.Line] = true
			wanted[c.firstLine] = true
		}
	}
	if len(wanted) == 0 {
		return nil, nil
	}
	parts := d.parts(wanted)
	lines = strings.Split(d.text, "\n")
	keeping := true
	for i := range lines {
		kept, begins := parts[i+1]
		keeping = kept || keeping && !begins
		isKept = append(isKept, keeping)
	}
	return lines, isKept
}

// parts says, at the first line of each rule, scenario and example, whether it has one of the wanted lines.
func (d *document) parts(wanted map[int]bool) map[int]bool {
	isKept := map[int]bool{}
	mark := func(at *messages.Location, tags []*messages.Tag, kept bool) {
		for _, tag := range tags {
			isKept[int(tag.Location.Line)] = kept
		}
		isKept[int(at.Line)] = kept
	}
	visit := func(scenario *messages.Scenario) bool {
		if scenario == nil {
			return false
		}
		mark(scenario.Location, scenario.Tags, wanted[int(scenario.Location.Line)])
		for _, examples := range scenario.Examples {
			isWanted := func(row *messages.TableRow) bool { return wanted[int(row.Location.Line)] }
			mark(examples.Location, examples.Tags, slices.ContainsFunc(examples.TableBody, isWanted))
			for _, row := range examples.TableBody {
				mark(row.Location, nil, isWanted(row))
			}
		}
		return wanted[int(scenario.Location.Line)]
	}
	for _, child := range d.feature.Children {
		visit(child.Scenario)
		if child.Rule == nil {
			continue
		}
		hasWanted := false
		for _, inner := range child.Rule.Children {
			hasWanted = visit(inner.Scenario) || hasWanted
		}
		mark(child.Rule.Location, child.Rule.Tags, hasWanted)
	}
	return isKept
}

// Export gives the features of the suite's cases and their scripts, by paths below one folder. It leaves out all other
// scenarios, and the comments, which may be about those.
func (s *Suite) Export() (map[string]string, error) {
	files := map[string]string{}
	for _, d := range s.documents {
		own := d.export(s.Cases)
		err := s.addScripts(own, d)
		if err != nil {
			return nil, err
		}
		folder := ""
		for number := 2; clashes(files, folder, own); number++ {
			folder = fmt.Sprint("more-", number)
		}
		for name, text := range own {
			files[path.Join(folder, name)] = text
		}
	}
	return files, nil
}

// addScripts puts each where its feature looks first. One from outside the feature's folder is found by its last name.
func (s *Suite) addScripts(files map[string]string, d *document) error {
	for _, c := range s.Cases {
		for i := 0; i < len(c.scripts) && c.source == d.file; i++ {
			text := s.scripts.files[d.file.Name+"\n"+c.scripts[i]].Text
			name := path.Clean(strings.ReplaceAll(c.scripts[i], `\`, "/"))
			if !fs.ValidPath(name) || strings.Contains(name, ":") {
				name = path.Base(name)
			}
			if clashes(files, "", map[string]string{name: text}) {
				return textfile.Problems{{File: c.File, Line: c.Line, Cause: fmt.Sprintf("the feature has two scripts called %q", name), Hint: "rename one"}}
			}
			files[name] = text
		}
	}
	return nil
}

func clashes(files map[string]string, folder string, more map[string]string) bool {
	for name, text := range more {
		for other, present := range files {
			if strings.EqualFold(other, path.Join(folder, name)) && (present != text || IsFeature(name)) {
				return true
			}
		}
	}
	return false
}

// export is empty if the document has none of the cases.
func (d *document) export(cases []*Case) map[string]string {
	lines, isKept := d.linesOf(cases)
	if isKept == nil {
		return map[string]string{}
	}
	for _, comment := range d.comments {
		isKept[comment.Location.Line-1] = false
	}
	var text strings.Builder
	for i, line := range lines {
		if isKept[i] {
			text.WriteString(line + "\n")
		}
	}
	name := filepath.Base(d.file.Name)
	if !IsFeature(name) {
		name += ".feature"
	}
	return map[string]string{name: strings.TrimSpace(text.String()) + "\n"}
}
