package steps

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// Repeat is the command that runs a case again. A built-in feature needs no path.
func (p Plan) Repeat(c *Case, result scenarios.Result) []string {
	command := []string{"boneyard", "test"}
	switch file := c.File; {
	case result.Found != nil:
		return slices.Concat(command, []string{filepath.Join(p.Out, result.Found.File)}, p.Flags)
	case c.isSearch():
		return nil
	case c.BuiltIn:
	case p.Elsewhere:
		command = append(command, "./"+filepath.Base(file))
	case strings.HasPrefix(file, "-"):
		command = append(command, "./"+file)
	default:
		command = append(command, file)
	}
	return append(append(command, p.Flags...), "--name", c.Name)
}
