package steps

import (
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// draft is a scenario while its steps are read, with the text and the attachment of the present step.
type draft struct {
	*assignment.Builder
	file     *textfile.File
	scripts  *scriptShelf
	warnings textfile.Problems
	// scriptNames lists the files that its steps have named.
	scriptNames []string
	// action is that of the present step.
	action action

	text  string
	table [][]string
	// rowLines holds the line of each row of the table.
	rowLines  []int
	docString string
	// docStringLine is the line of the opening quotes.
	docStringLine int
}

// eachRow calls f with the cells of each row by column, and reports errors at their rows.
func (d *draft) eachRow(required, optional []string, f func(cells map[string]string) error) error {
	var problems textfile.Problems
	known := slices.Concat(required, optional)
	header := make([]string, len(d.table[0]))
	for i, name := range d.table[0] {
		name = strings.ToLower(name)
		// "slot" may head ranges, and "steps" single steps.
		column := slices.IndexFunc(known, func(k string) bool { return strings.TrimSuffix(k, "s") == strings.TrimSuffix(name, "s") })
		switch {
		case column < 0:
			problems.Add(d.file, d.rowLines[0], textfile.Unknown("column", name, known))
		case slices.Contains(header, known[column]):
			problems.Add(d.file, d.rowLines[0], textfile.Hintf("remove one", "there are two columns %q", name))
		default:
			header[i] = known[column]
		}
	}
	for _, name := range required {
		if problems == nil && !slices.Contains(header, name) {
			problems.Add(d.file, d.rowLines[0], textfile.Hintf("add it to the first row", "the column %q is missing", name))
		}
	}
	if problems != nil {
		return problems
	}
	rows := 0
	for i, row := range d.table[1:] {
		if strings.Join(row, "") == "" || problems.Full() {
			continue
		}
		cells := map[string]string{}
		for column, cell := range row {
			cells[header[column]] = cell
		}
		rows++
		problems.Add(d.file, d.rowLines[i+1], f(cells))
	}
	if rows == 0 {
		return textfile.Hintf("add rows below the one that names the columns", "the table is empty")
	}
	return problems.Err()
}

// ReadStep gives a scenario that has some servers, and whatever one step without a table adds to them.
func ReadStep(a *assignment.Assignment, servers []scenarios.Server, text string) (*scenarios.Scenario, error) {
	d := &draft{Builder: a.NewBuilder(), text: text}
	d.Scenario.Servers = slices.Clone(servers)
	found, args, err := match(builtIn(), text)
	switch {
	case err != nil:
		return nil, err
	case found.takes != nothing || found.judges:
		return nil, textfile.Hintf("write an operation or a fault", "this step can only be in a feature")
	}
	return d.Scenario, found.apply(d, args)
}
