package steps

import (
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

var withLines = regexp.MustCompile(`^(.+?)((?::\d{1,9})+)$`)

// CutLines reads Cucumber's FILE:LINE, with one line or several. A file that has such a name keeps it.
func CutLines(argument string) (path string, lines []int) {
	match := withLines.FindStringSubmatch(argument)
	_, absent := os.Stat(argument)
	if match == nil || absent == nil {
		return argument, nil
	}
	for digits := range strings.SplitSeq(match[2][1:], ":") {
		line, _ := strconv.Atoi(digits)
		lines = append(lines, line)
	}
	return match[1], lines
}

// SelectLines keeps, of each file that is named only as FILE:LINE, the scenarios at those lines. A line
// may be a scenario's own, that of one of its steps, or that of one example of an outline.
func (s *Suite) SelectLines(arguments []string) error {
	wanted, whole := map[*Case]bool{}, map[string]bool{}
	for _, argument := range arguments {
		path, lines := CutLines(argument)
		file := identityOf(path)
		whole[file] = whole[file] || lines == nil
		for _, line := range lines {
			found := slices.DeleteFunc(slices.Clone(s.Cases), func(c *Case) bool { return !c.isAt(line) || identityOf(c.File) != file })
			if len(found) == 0 {
				return textfile.Problems{{File: path, Line: line, Cause: "no scenario is at this line", Hint: `give the line of a "Scenario:", of a step or of an example`}}
			}
			for _, c := range found {
				wanted[c] = true
			}
		}
	}
	s.Cases = slices.DeleteFunc(s.Cases, func(c *Case) bool {
		isWhole, named := whole[identityOf(c.File)]
		return named && !isWhole && !wanted[c]
	})
	return nil
}

func (c *Case) isAt(line int) bool {
	return line == c.Line || c.firstLine <= line && line <= c.lastLine
}
