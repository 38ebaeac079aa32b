package draft

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/rolename"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxPrograms is far more than a project has.
const maxPrograms = 200

var (
	interpreters = map[string]string{".py": "python3", ".js": "node", ".sh": "sh"}
	startsOthers = lazy.MustCompile(`Process\.Start|ProcessStartInfo|\.StartInfo|subprocess\.|os\.(system|spawn|startfile)|child_process|cmd\.exe|gnome-terminal|dotnet run`)
	comment      = lazy.MustCompile(`(?m)^\s*(//|#).*$`)
	testName     = lazy.MustCompile(`(^|[^a-zA-Z])[tT]ests?([^a-z]|$)|Tests?([^a-z]|$)`)
)

// program is a C# project that makes one, or a script.
type program struct {
	file string
	// code is its source, without the lines that are comments.
	code string
	// role is a server's, rolename.Launcher, rolename.Client or "".
	role string
	toolchain.DotnetProject
}

func (p program) isCSharp() bool {
	return p.IsProgram
}

func (p program) folder() string {
	return path.Dir(p.file)
}

func (p program) buildFolder() string {
	if !p.isCSharp() {
		return p.folder()
	}
	return path.Join(p.folder(), "bin", "Debug", p.Framework)
}

func (p *project) findPrograms() error {
	projects, err := p.inSolution(p.withExtension(".csproj"))
	for _, name := range projects[:min(len(projects), maxPrograms)] {
		found := program{file: name, DotnetProject: toolchain.ReadDotnetProject(p.dir.Join(name))}
		if !found.IsProgram || testName.MatchString(found.Name) {
			continue
		}
		for _, source := range p.withExtension(".cs") {
			isInner := func(other string) bool { return depth(other) > depth(name) && isWithin(source, path.Dir(other)) }
			if isWithin(source, found.folder()) && !slices.ContainsFunc(projects, isInner) {
				found.code += p.read(source)
			}
		}
		p.add(found)
	}
	scripts := p.withExtension(slices.Collect(maps.Keys(interpreters))...)
	for _, name := range scripts[:min(len(scripts), maxPrograms)] {
		if !testName.MatchString(path.Base(name)) && !slices.Contains(buildScripts, strings.ToLower(path.Base(name))) {
			p.add(program{file: name, code: p.read(name)})
		}
	}
	return err
}

func (p *project) add(found program) {
	found.code = comment.ReplaceAllString(found.code, "")
	found.role = rolename.Guess(path.Join(path.Base(found.folder()), path.Base(found.file)), append(p.assignment.RoleNames(), rolename.Launcher, rolename.Client))
	p.programs = append(p.programs, found)
}

// inSolution leaves out the projects that the uppermost solutions do not list, such as old copies.
func (p *project) inSolution(projects []string) ([]string, error) {
	var listed, homes []string
	solutions := p.withExtension(".sln", ".slnx")
	slices.SortStableFunc(solutions, func(a, b string) int { return depth(a) - depth(b) })
	for _, solution := range solutions {
		text := strings.ToLower(strings.ReplaceAll(p.read(solution), `\`, "/"))
		own := slices.DeleteFunc(slices.Clone(projects), func(name string) bool {
			return !strings.Contains(text, `"`+strings.ToLower(relative(path.Dir(solution), name))+`"`)
		})
		if len(own) < len(p.assignment.Roles) || listed != nil && depth(solution) > depth(homes[0]) {
			continue
		}
		listed, homes = append(listed, own...), append(homes, solution)
	}
	if slices.ContainsFunc(homes, func(solution string) bool { return path.Dir(solution) != path.Dir(homes[0]) }) {
		return nil, textfile.Hintf("remove all but the one that is to be graded", "it has more than one solution: %s", textfile.List(homes, "and"))
	}
	// A launcher often has a solution of its own, or none.
	return slices.DeleteFunc(projects, func(name string) bool {
		isNamesake := func(other string) bool { return strings.EqualFold(path.Base(other), path.Base(name)) }
		return !slices.Contains(listed, name) && slices.ContainsFunc(listed, isNamesake)
	}), nil
}

// launchers lists the programs that may start others, the likeliest first. One that needs Windows cannot be run.
func (p *project) launchers() []program {
	launchers := slices.DeleteFunc(slices.Clone(p.programs), func(each program) bool { return each.launcherScore() == 0 })
	slices.SortStableFunc(launchers, func(a, b program) int { return b.launcherScore() - a.launcherScore() })
	return launchers
}

func (p program) launcherScore() (score int) {
	starts := startsOthers.MatchString(p.code)
	switch {
	case p.NeedsWindows:
	case starts && p.role == rolename.Launcher:
		score = 6
	case starts && p.role == "":
		score = 4
	case p.role == rolename.Launcher:
		score = 2
	case starts:
		return 1
	}
	if score > 0 && p.isCSharp() {
		score += 3
	}
	return score
}
