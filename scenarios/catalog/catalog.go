// Package catalog lists the assignments that Boneyard knows.
package catalog

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/boneybank"
	"github.com/boneyard/boneyard/scenarios/chimera"
	"github.com/boneyard/boneyard/scenarios/commit"
	"github.com/boneyard/boneyard/scenarios/dadtkv"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/vsync"
)

var builtIn = []*assignment.Assignment{
	boneybank.Assignment,
	dadtkv.Assignment,
	chimera.Assignment,
	commit.Assignment,
	vsync.Assignment,
}

// registered holds what courses have added.
var registered struct {
	sync.Mutex
	assignments []*assignment.Assignment
	models      []*models.Model
}

// All returns the assignments, the built-in ones first. The first is the default.
func All() []*assignment.Assignment {
	registered.Lock()
	defer registered.Unlock()
	return slices.Concat(builtIn, registered.assignments)
}

// Register adds an assignment. One from a file replaces an earlier one from a file that has its name.
func Register(a *assignment.Assignment) error {
	registered.Lock()
	defer registered.Unlock()
	isFromFile := func(a *assignment.Assignment) bool { return a.Contract != nil && a.Contract.Source != nil }
	isNamesake := func(other *assignment.Assignment) bool { return strings.EqualFold(other.Name, a.Name) }
	kept := slices.DeleteFunc(slices.Clone(registered.assignments), func(other *assignment.Assignment) bool {
		return isNamesake(other) && isFromFile(other) && isFromFile(a)
	})
	switch {
	case a.Name == "" || a.Name != strings.ToLower(a.Name) || len(a.Roles) == 0 || a.Requests.Parse == nil || a.NewDriver == nil || len(a.Rules) == 0:
		return errors.New("an assignment needs a Name in lower case, Roles, Requests.Parse, NewDriver and Rules")
	case slices.ContainsFunc(slices.Concat(builtIn, kept), isNamesake):
		return textfile.Hintf("give yours another name", "there is an assignment called %s already", a.Name)
	}
	kept = append(kept, a)
	registered.assignments = kept
	return nil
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
	return nil, textfile.Unknown("assignment", name, append(names, "or --assignment with the path of a .yaml file"))
}

// Terms gives what an assignment's manifests may name, as runner.LoadSubmission asks.
func Terms(name string) (runner.Terms, error) {
	a, err := Find(name)
	if err != nil {
		return runner.Terms{}, err
	}
	terms := runner.Terms{Roles: a.RoleNames(), ReplyGroups: a.Console.ReplyGroups, Restarts: a.Failures.Restarts, Operations: a.Console.Calls}
	if slices.Contains(builtIn, a) {
		terms.Lent = terms.Roles
	}
	if a.Contract != nil {
		terms.Placeholders = a.Contract.Placeholders
		terms.Operations = a.Contract.Operations
	}
	return terms, nil
}
