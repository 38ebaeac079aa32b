package steps

import (
	"slices"
	"strings"

	messages "github.com/cucumber/messages/go/v34"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// maxParts bounds a file's lines, cells and tags, each of which costs the parser hundreds of bytes.
	maxParts = 100_000
	// maxLineBytes is what the Gherkin scanner can read. It would take a longer line for the file's end.
	maxLineBytes = 64<<10 - 1
	// maxTags bounds those in one place, and maxColumns those of examples.
	maxTags    = 50
	maxColumns = 100
	// maxUnrolledBytes bounds all scenarios, with their backgrounds and examples written out.
	maxUnrolledBytes = 32 << 20
	// partBytes is counted for each step, cell and tag, beside its text.
	partBytes = 64
)

// checkSize comes before the parser.
func checkSize(file *textfile.File) (problems textfile.Problems) {
	number, parts := 0, 0
	for line := range strings.Lines(file.Text) {
		number++
		parts += 1 + strings.Count(line, "|") + strings.Count(line, "@")
		switch {
		case len(line) > maxLineBytes:
			problems.Add(file, number, textfile.Hintf("split it", "the line is longer than the limit of 64 KB"))
			return problems
		case parts > maxParts:
			problems.Add(file, number, textfile.Hintf("split the file", "more lines, cells and tags than the limit of %d", maxParts))
			return problems
		}
	}
	return nil
}

// unrolling counts what Gherkin will make of some scenarios.
type unrolling struct {
	scenarios, bytes int
	// inherited is what backgrounds and the tags of a feature add to each.
	inherited int
}

func (u *unrolling) isTooLarge() bool {
	return u.scenarios > maxCases || u.bytes > maxUnrolledBytes
}

func (u *unrolling) inherit(steps []*messages.Step, tags []*messages.Tag) {
	for _, text := range textsOf(steps, tags) {
		u.inherited += partBytes + len(text)
	}
}

func (u *unrolling) add(scenario *messages.Scenario) error {
	texts := append(textsOf(scenario.Steps, scenario.Tags), scenario.Name)
	if len(scenario.Examples) == 0 {
		u.addOne(texts, nil, nil)
	}
	for _, examples := range scenario.Examples {
		if examples.TableHeader != nil && len(examples.TableHeader.Cells) > maxColumns {
			return textfile.Hintf("use fewer", "its examples have more columns than the limit of %d", maxColumns)
		}
		for i := 0; i < len(examples.TableBody) && !u.isTooLarge(); i++ {
			u.addOne(slices.Concat(texts, textsOf(nil, examples.Tags)), examples.TableHeader.Cells, examples.TableBody[i].Cells)
		}
	}
	if u.isTooLarge() {
		return errSuiteTooLarge
	}
	return nil
}

// addOne fills the placeholders column by column, as Gherkin does, so a cell may bring in the next column's.
// It stops before it makes a text that is past the limit.
func (u *unrolling) addOne(texts []string, names, values []*messages.TableCell) {
	u.scenarios++
	u.bytes += u.inherited
	for _, text := range texts {
		u.bytes += partBytes + len(text)
		for i := 0; i < len(names) && strings.Contains(text, "<"); i++ {
			placeholder := "<" + names[i].Value + ">"
			u.bytes += strings.Count(text, placeholder) * len(values[i].Value)
			if u.isTooLarge() {
				return
			}
			text = strings.ReplaceAll(text, placeholder, values[i].Value)
		}
	}
}

func textsOf(steps []*messages.Step, tags []*messages.Tag) (texts []string) {
	for _, tag := range tags {
		texts = append(texts, tag.Name)
	}
	for _, step := range steps {
		texts = append(texts, step.Text)
		if step.DocString != nil {
			texts = append(texts, step.DocString.Content, step.DocString.MediaType)
		}
		for i := 0; step.DataTable != nil && i < len(step.DataTable.Rows); i++ {
			for _, cell := range step.DataTable.Rows[i].Cells {
				texts = append(texts, cell.Value)
			}
		}
	}
	return texts
}
