package catalog

import (
	"cmp"
	"os"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// OpenSubmission loads the submission in a folder, or the reference if that is "", and finds its assignment. A
// name or a path, if given, must agree with it. The running executable plays the reference.
func OpenSubmission(dir, assignmentName string) (*runner.Submission, *assignment.Assignment, error) {
	return OpenWithManifest(dir, "", assignmentName)
}

// OpenWithManifest is OpenSubmission with the path of a manifest that takes the place of the folder's own, or "".
func OpenWithManifest(dir, manifest, assignmentName string) (*runner.Submission, *assignment.Assignment, error) {
	a, err := Open(assignmentName)
	if err != nil {
		return nil, nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return nil, nil, err
	}
	termsOf := func(named string) (runner.Terms, error) { return Terms(cmp.Or(named, a.Name)) }
	isSolution := dir == ""
	if a.Contract != nil {
		dir = cmp.Or(dir, a.Contract.Reference)
	}
	terms, _ := termsOf("")
	if dir == "" && terms.Lent == nil {
		return nil, nil, textfile.Hintf("name a folder with --submission", "%s has no reference", a.Title)
	}
	if dir == "" {
		return Reference(self, a.Name), a, nil
	}
	s, err := runner.LoadWithManifest(dir, manifest, termsOf)
	if err != nil {
		return nil, nil, err
	}
	if assignmentName != "" && s.Assignment != "" && s.Assignment != a.Name {
		return nil, nil, textfile.Hintf("check --submission", "the submission is for %s, not for %s", s.Assignment, a.Name)
	}
	s.IsSolution = isSolution
	terms, _ = termsOf(s.Assignment)
	s.Borrow(self, terms.Lent)
	a, err = Find(cmp.Or(s.Assignment, a.Name))
	return s, a, err
}

// ReadManifest reads one that belongs to no submission yet, and finds its assignment: the one that it names, or else the fallback.
func ReadManifest(path string, fallback *assignment.Assignment) (*textfile.File, *assignment.Assignment, error) {
	file, err := textfile.ReadUpTo(path, runner.MaxManifestBytes)
	if err != nil {
		return nil, nil, err
	}
	s, err := runner.ParseSubmission(file, tree.At("."), func(named string) (runner.Terms, error) { return Terms(cmp.Or(named, fallback.Name)) })
	if err != nil {
		return nil, nil, err
	}
	a, err := Find(cmp.Or(s.Assignment, fallback.Name))
	return file, a, err
}

// Reference describes the one that an executable carries. It serves every built-in assignment, since a feature's tag may name another.
func Reference(executable, assignmentName string) *runner.Submission {
	roles := map[string][]string{}
	for _, a := range All() {
		terms, _ := Terms(a.Name)
		if terms.Lent != nil {
			roles[a.Name] = terms.Lent
		}
	}
	return runner.Reference(executable, assignmentName, roles)
}

// OpenReference gives an assignment's reference, or staff's solution. It is nil if there is none on this machine.
func OpenReference(assignmentName string) (*runner.Submission, error) {
	a, err := Find(assignmentName)
	if err != nil {
		return nil, err
	}
	terms, _ := Terms(a.Name)
	hasSolution := a.Contract != nil && a.Contract.Reference != "" && runner.ManifestIn(a.Contract.Reference) != ""
	if !hasSolution && terms.Lent == nil {
		return nil, nil
	}
	reference, _, err := OpenSubmission("", a.Name)
	return reference, err
}
