package steps

import (
	"path/filepath"
	"strings"
)

// Repeat is the command that runs a case again. A built-in feature needs no path.
func (p Plan) Repeat(c *Case) []string {
	command := []string{"boneyard", "test"}
	switch file := c.File; {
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
