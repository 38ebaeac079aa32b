package toolchain

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// Explain puts a sign into words.
func (s Site) Explain(found evidence.Sign) (message, detail, hint string) {
	switch found.Kind {
	case fetchFailed:
		return "Its dependencies could not be fetched.", s.FetchFailure, "Check the network and the registry. Name a further registry with --mirror."
	case fetchSkipped:
		return "The manifest's fetch command was not run.", "", "Pass --fetch. If the course does not offer it, set the grade with boneyard override."
	case missingProgram:
		return "The program " + found.Quote + " is missing, or cannot be seen.", "", s.Sandbox.HintFor(found.Quote)
	case missingInterpreter:
		return "The program that runs " + found.Quote + " is missing.", "", installHint
	case unusableProgram:
		return "This machine cannot run " + found.Quote + ".", "", installHint
	case unnamedProgram:
		return "A command ended as a shell does when a program is missing, and did not say which.", "", installHint
	case hiddenPath:
		return "The sandbox does not show " + found.Quote + ".", "", "If students may use it, pass --expose with its folder."
	case noWindowsPaths:
		return "This machine cannot make Windows paths work (" + found.Quote + ").", "", "Grade it on Linux 5.5 or later, where seccomp may be used."
	case guessedBuild:
		hint = "Read the build's output. Correct the drafted submission.yaml, or keep a patch beside the submission."
		if !s.Fetched {
			hint = "Pass --fetch if it needs packages. " + hint
		}
		return "The build failed, and its command is a guess.", "", hint
	}
	row := signs[slices.IndexFunc(signs, func(row sign) bool { return row.kind == found.Kind })]
	if row.fetchable && !s.Fetched && s.Sandbox != nil {
		row.hint = "Pass --fetch, if it has a list of its dependencies. " + row.hint
	}
	return row.cause + ": " + found.Quote, "", row.hint
}

// HintFor says how a submission can come to have a program. The sandbox may be nil.
func (s *Sandbox) HintFor(program string) string {
	if s == nil {
		return installHint
	}
	path := s.find(program)
	if path == "" {
		return installHint
	}
	resolved, _ := filepath.EvalSymlinks(path)
	for _, candidate := range []string{path, resolved} {
		if !s.Shows(candidate) {
			return fmt.Sprintf("The sandbox does not show it. Pass --expose %s, if that holds nothing private.", s.installation(candidate))
		}
	}
	return "Check that the sandbox's user may run " + path + ", and that it is on the PATH that --env gives."
}

// find looks for a program as staff's shell would.
func (s *Sandbox) find(program string) string {
	folders := filepath.SplitList(s.Path)
	if filepath.IsAbs(program) {
		folders = []string{""}
	}
	for _, folder := range folders {
		path, err := exec.LookPath(filepath.Join(folder, program))
		if err == nil && !s.IsCourses(path) {
			return path
		}
	}
	return ""
}

// installation is the folder of a program with its libraries, but never a whole home.
func (s *Sandbox) installation(program string) string {
	dir := filepath.Dir(program)
	if filepath.Base(dir) != "bin" || filepath.Dir(dir) == filepath.Clean(s.Home) {
		return dir
	}
	return filepath.Dir(dir)
}
