// Package catalog lists the assignments that Boneyard knows.
package catalog

import (
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/boneybank"
	"github.com/boneyard/boneyard/scenarios/chimera"
	"github.com/boneyard/boneyard/scenarios/commit"
	"github.com/boneyard/boneyard/scenarios/dadtkv"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/vsync"
)

// All returns the assignments. The first is the default.
func All() []*assignment.Assignment {
	return []*assignment.Assignment{
		boneybank.Assignment,
		dadtkv.Assignment,
		chimera.Assignment,
		commit.Assignment,
		vsync.Assignment,
	}
}

// Find returns an assignment by name, or the default one for "".
func Find(name string) (*assignment.Assignment, error) {
	var names []string
	for _, a := range All() {
		if name == "" || strings.EqualFold(name, a.Name) {
			return a, nil
		}
		names = append(names, a.Name)
	}
	return nil, textfile.Unknown("assignment", name, names)
}

// Terms gives what an assignment's manifests may name, as runner.LoadSubmission asks.
func Terms(name string) (runner.Terms, error) {
	a, err := Find(name)
	if err != nil {
		return runner.Terms{}, err
	}
	return runner.Terms{Roles: a.RoleNames(), ReplyGroups: a.ReplyGroups, Restarts: a.Restarts}, nil
}
