package toolchain

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Site is where a submission is built and run. Signs go by what programs print, so a student can bring a review upon
// herself, but never a point.
type Site struct {
	// Dir is where its Commands run. Own has the beginnings of the other paths that it can write.
	Dir      tree.Path
	Commands [][]string
	Own      []string
	// Sandbox is nil if it sees the whole machine.
	Sandbox *Sandbox
	// BuildLog is what its build printed, if that ended well.
	BuildLog []scenarios.Line
	// Fetched says that its dependencies were asked for, and FetchFailure why they did not come.
	// FetchSkipped says that its manifest has a command for that, which was not run.
	Fetched, FetchSkipped bool
	FetchFailure          string
	// FromWindows is set for a console submission, and Drafted if its commands are guesses.
	// WindowsPaths says why this machine cannot mend its paths.
	FromWindows, Drafted bool
	WindowsPaths         error
}

// Sandbox is what a confined submission cannot see.
type Sandbox struct {
	// Shows says whether it sees a path. IsCourses picks those of which it must not even learn that they exist.
	Shows, IsCourses func(path string) bool
	// Path and Home are staff's.
	Path, Home string
}

// These are the signs that need more than a pattern.
const (
	fetchFailed        evidence.SignKind = "fetch_failed"
	fetchSkipped       evidence.SignKind = "fetch_skipped"
	missingProgram     evidence.SignKind = "missing_program"
	missingInterpreter evidence.SignKind = "missing_interpreter"
	unnamedProgram     evidence.SignKind = "unnamed_program"
	unusableProgram    evidence.SignKind = "unusable_program"
	hiddenPath         evidence.SignKind = "hidden_path"
	guessedBuild       evidence.SignKind = "guessed_build"
	noWindowsPaths     evidence.SignKind = "no_windows_paths"
)

var (
	complaint    = lazy.MustCompile(`(?i)no such file|not found|not exist|cannot|can't|could not|unable to|ENOENT`)
	absolutePath = lazy.MustCompile(`(?:^|[\s'"(\[=:,‘])((?:/[\w.@+-]+){2,})`)
	// A compileError is the student's own, whatever the command was, unless a toolError may have led to it.
	compileError = lazy.MustCompile(`error CS\d+`)
	toolError    = lazy.MustCompile(`error (MSB|NU|NETSDK)\d+|error CS(0006|2001|0234|0246)`)
)

func firstMatch(pattern *lazy.Regexp, lines []scenarios.Line) string {
	for _, line := range lines {
		if pattern.MatchString(line.Text) && !ownModule.MatchString(line.Text) {
			return textfile.Shorten(strings.TrimSpace(line.Text), 200)
		}
	}
	return ""
}

// SignOf looks for something that a process lacked on this machine, if it failed to build, to start or to stay up.
func (s Site) SignOf(halt *evidence.Halt) *evidence.Sign {
	switch {
	case !halt.IsOfProcess():
		return nil
	case s.FetchFailure != "":
		return &evidence.Sign{Kind: fetchFailed}
	case s.FetchSkipped:
		return &evidence.Sign{Kind: fetchSkipped}
	case halt.Exit.NotStarted != "":
		return s.notStarted(halt.Exit)
	}
	all, last := slices.Concat(halt.Process.Output, s.BuildLog), slices.Concat(halt.Process.LastLines(), s.BuildLog)
	switch halt.Kind {
	case evidence.BuildFailed:
		last = all
	case evidence.Ended:
		// It has lived with all that it printed before.
		last = slices.DeleteFunc(slices.Clone(halt.Process.LastLines()), func(line scenarios.Line) bool { return line.Slot < halt.Slot })
		return cmp.Or(s.missingFile(last), s.printed(last, last))
	}
	return cmp.Or(s.missingFile(last), s.printed(all, last), s.hiddenPath(textOf(s.Dir, s.Commands)), s.circumstance(halt, last))
}

// Remark finds what is worth a note in the output of servers that ran on.
func (s Site) Remark(processes []scenarios.Process) (found *evidence.Sign) {
	for _, p := range processes {
		found = cmp.Or(found, s.printed(p.Output, nil))
	}
	return found
}

func (s Site) printed(all, last []scenarios.Line) *evidence.Sign {
	for _, row := range signs {
		lines := last
		if row.anyTime {
			lines = all
		}
		if row.unconfined && s.Sandbox != nil || row.ofWindows && !s.FromWindows {
			continue
		}
		quote := firstMatch(row.pattern, lines)
		if quote != "" {
			return &evidence.Sign{Kind: row.kind, Quote: quote}
		}
	}
	return nil
}

func (s Site) circumstance(halt *evidence.Halt, last []scenarios.Line) *evidence.Sign {
	const cannotExecute, notFound = 126, 127
	isOwnMistake := firstMatch(compileError, last) != "" && firstMatch(toolError, last) == ""
	switch {
	case (halt.Exit.Status == cannotExecute || halt.Exit.Status == notFound) && firstMatch(complaint, last) == "":
		return &evidence.Sign{Kind: unnamedProgram}
	case s.FromWindows && s.WindowsPaths != nil:
		return &evidence.Sign{Kind: noWindowsPaths, Quote: s.WindowsPaths.Error()}
	case s.Drafted && halt.Is(evidence.BuildFailed) && !isOwnMistake:
		return &evidence.Sign{Kind: guessedBuild}
	}
	return nil
}

func (s Site) notStarted(exit evidence.Exit) *evidence.Sign {
	_, isOwn := s.locate(exit.Program)
	switch exit.NotStarted {
	case evidence.NotInstalled, evidence.NoFile, evidence.NoInterpreter:
		return s.missingProgram(exit.Program)
	case evidence.OnlyInFolder:
		return nil
	case evidence.NoPermission:
		if isOwn {
			return nil
		}
	}
	return &evidence.Sign{Kind: unusableProgram, Quote: exit.Program}
}

func (s Site) missingFile(lines []scenarios.Line) (found *evidence.Sign) {
	for _, line := range lines {
		match := notFound.FindStringSubmatch(line.Text)
		if match != nil {
			found = cmp.Or(found, s.missingProgram(strings.Join(match[1:], "")))
		}
		if complaint.MatchString(line.Text) {
			found = cmp.Or(found, s.hiddenPath(line.Text))
		}
	}
	return found
}

// locate says whether a path is among the submission's files, and whether it is a place of the submission's at all.
func (s Site) locate(path string) (isThere, isOwn bool) {
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir.String(), path)
	}
	file, isWithin := tree.At(s.Dir.Anchor).Locate(path)
	info, absent := file.Lstat()
	isOwn = isWithin || slices.ContainsFunc(s.Own, func(prefix string) bool { return strings.HasPrefix(path, prefix) })
	return isWithin && absent == nil && !info.IsDir(), isOwn
}

// missingProgram leaves to the student a file of her own that is not there, or that lacks its ./ in front.
func (s Site) missingProgram(program string) *evidence.Sign {
	isThere, isOwn := s.locate(program)
	isBare := !strings.ContainsAny(program, `/\`)
	switch {
	case isBare && isThere, !isBare && isOwn && !isThere:
		return nil
	case !isBare && isOwn:
		return &evidence.Sign{Kind: missingInterpreter, Quote: program}
	}
	return &evidence.Sign{Kind: missingProgram, Quote: program}
}

func (s Site) hiddenPath(text string) *evidence.Sign {
	if s.Sandbox == nil {
		return nil
	}
	for _, match := range absolutePath.FindAllStringSubmatch(text, -1) {
		path := match[1]
		_, isOwn := s.locate(path)
		if !isOwn && !s.Sandbox.Shows(path) && !s.Sandbox.IsCourses(path) && mayExist(path) {
			return &evidence.Sign{Kind: hiddenPath, Quote: path}
		}
	}
	return nil
}

// mayExist also holds in a folder that is closed to the sandbox's user.
func mayExist(path string) bool {
	_, err := os.Stat(path)
	return err == nil || errors.Is(err, fs.ErrPermission)
}
