// Package blame tells the failures that the machine may have caused from those that are a student's.
// It goes by what programs print, so a student can bring a review upon themselves, but never a point.
package blame

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Rule is that of the findings here.
const Rule = "machine"

// LeastRoom is the free space below which a disk counts as full.
const LeastRoom = 8 << 20

// Scene is where a submission ran.
type Scene struct {
	// Cell holds all that it could write, and Dir is where its commands ran.
	Cell string
	Dir  tree.Path
	// Shows says whether it could see a path. IsCourses, if set, picks the paths of which it must not even learn that they exist.
	Shows, IsCourses func(path string) bool
	Unconfined       bool
	// BuildLog is what its build printed, even if that ended well.
	BuildLog string
	// Commands is the text of its manifest and of the scripts that this names.
	Commands string
	// Fetching says that its dependencies were asked for, and FetchFailure why they did not come.
	Fetching     bool
	FetchFailure *scenarios.Finding
	// OwnFetch says that its manifest has a command for that.
	OwnFetch bool
}

// Examine makes an error of a failed result that is not shown to be the student's doing.
func (s Scene) Examine(result *scenarios.Result) {
	if result.Verdict != scenarios.Fail || slices.ContainsFunc(result.Findings, func(f scenarios.Finding) bool { return f.Rule == "limit" }) {
		return
	}
	var atEnd, meanwhile []string
	for _, finding := range result.Findings {
		if slices.Contains([]string{"build", "start", "exit"}, finding.Rule) {
			atEnd = append(atEnd, finding.Message, finding.Detail, s.BuildLog)
		}
	}
	if result.Run != nil && result.Run.History != nil {
		for _, process := range result.Run.Processes {
			for _, line := range process.Output {
				meanwhile = append(meanwhile, line.Text)
			}
		}
	}
	finding := s.diagnose(strings.Join(atEnd, "\n"), strings.Join(meanwhile, "\n"))
	if finding != nil {
		result.Findings = slices.Insert(slices.Clone(result.Findings), 0, *finding)
		result.Conclude()
	}
}

func found(hint, format string, args ...any) *scenarios.Finding {
	finding := scenarios.Errorf(Rule, format, args...)
	finding.Hint = hint
	return &finding
}

// diagnose takes what a command printed if it failed to build or to stay up, and what all printed.
func (s Scene) diagnose(atEnd, meanwhile string) *scenarios.Finding {
	if Room(s.Cell) < LeastRoom {
		return found(roomHint, "The disk is full.")
	}
	if atEnd != "" && s.FetchFailure != nil {
		finding := found("Check the network and the registry. Name a further registry with --mirror.", "Its dependencies could not be fetched.")
		finding.Detail = s.FetchFailure.Message + "\n" + s.FetchFailure.Detail
		return finding
	}
	if atEnd != "" && s.OwnFetch && !s.Fetching {
		return found("Pass --fetch. If the course does not offer it, set the grade with boneyard override.", "The manifest's fetch command was not run.")
	}
	for line := range strings.Lines(atEnd) {
		finding := s.missingProgram(line)
		if finding == nil && complaint.MatchString(line) {
			finding = s.hiddenPath(line)
		}
		if finding != nil {
			return finding
		}
	}
	finding := s.knownSign(atEnd, meanwhile)
	if finding == nil && atEnd != "" {
		finding = s.hiddenPath(s.Commands)
	}
	if finding == nil && unexplained.MatchString(atEnd) && !complaint.MatchString(atEnd) {
		finding = found(installHint, "A command ended as a shell does when a program is missing, and did not say which.")
	}
	return finding
}

func (s Scene) knownSign(atEnd, meanwhile string) *scenarios.Finding {
	for _, sign := range signs {
		if sign.unconfined && !s.Unconfined {
			continue
		}
		text := atEnd
		if sign.anyTime {
			text += "\n" + meanwhile
		}
		for line := range strings.Lines(text) {
			if sign.pattern.MatchString(line) && !ownModule.MatchString(line) {
				return found(s.hintOf(sign), "%s: %s", sign.cause, textfile.Shorten(strings.Trim(line, " |\t\n"), 200))
			}
		}
	}
	return nil
}

func (s Scene) hintOf(sign sign) string {
	if sign.fetchable && !s.Fetching {
		return "Pass --fetch, if it has a list of its dependencies. " + sign.hint
	}
	return sign.hint
}

// missingProgram leaves to the student a file of their own that is not there, or that lacks its ./ in front.
func (s Scene) missingProgram(line string) *scenarios.Finding {
	match := notFound.FindStringSubmatch(line)
	if match == nil {
		return nil
	}
	program := strings.Join(match[1:], "")
	path := program
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir.String(), program)
	}
	file, _ := tree.At(s.Cell).Locate(path)
	info, absent := file.Lstat()
	switch isBare, isOwn := !strings.ContainsAny(program, `/\`), strings.HasPrefix(path, s.Cell); {
	case isBare && absent == nil && !info.IsDir(), !isBare && isOwn && absent != nil:
		return nil
	case !isBare && isOwn:
		return found(installHint, "The program that runs %s is missing.", program)
	}
	return found(s.HintFor(program), "The program %s is missing, or cannot be seen.", program)
}

// HintFor says how a submission can come to have a program.
func (s Scene) HintFor(program string) string {
	path, err := exec.LookPath(program)
	if err != nil {
		return installHint
	}
	resolved, _ := filepath.EvalSymlinks(path)
	for _, candidate := range []string{path, resolved} {
		if !s.Shows(candidate) {
			return fmt.Sprintf("The sandbox does not show it. Pass --expose %s, if that holds nothing private.", installation(candidate))
		}
	}
	return "Check that the sandbox's user may run " + path + ", and that it is on the PATH that --env gives."
}

// installation is the folder of a program with its libraries, but never a whole home.
func installation(program string) string {
	dir := filepath.Dir(program)
	home, _ := os.UserHomeDir()
	if filepath.Base(dir) != "bin" || filepath.Dir(dir) == filepath.Clean(home) {
		return dir
	}
	return filepath.Dir(dir)
}

var (
	complaint    = lazy.MustCompile(`(?i)no such file|not found|not exist|cannot|can't|could not|unable to|ENOENT`)
	unexplained  = lazy.MustCompile(`exit status 12[67]\b`)
	absolutePath = lazy.MustCompile(`(?:^|[\s'"(\[=:,‘])((?:/[\w.@+-]+){2,})`)
)

func (s Scene) hiddenPath(text string) *scenarios.Finding {
	for _, match := range absolutePath.FindAllStringSubmatch(text, -1) {
		path := match[1]
		if s.IsCourses != nil && s.IsCourses(path) {
			continue
		}
		_, absent := os.Stat(path)
		if absent == nil && !strings.HasPrefix(path, s.Cell) && !s.Shows(path) {
			return found("If students may use it, pass --expose with its folder.", "The sandbox does not show %s.", path)
		}
	}
	return nil
}
