package draft

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/rolename"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var (
	buildScripts = []string{"build.sh", "compile.sh"}

	readsArgument   = lazy.MustCompile(`args\[0\]|sys\.argv\[1\]|process\.argv\[2\]|"?\$1\b`)
	mayOmitArgument = lazy.MustCompile(`args\.Length[^;\n]*\?|argv\[1\] if len|if len\(sys\.argv\)[^\n]* else|ElementAtOrDefault\(0\)|args\.FirstOrDefault`)
	climbsOne       = lazy.MustCompile(`["']\.\.[\\/]+\w`)
	climbsFurther   = lazy.MustCompile(`\.\.[\\/]+\.\.|"\.\.",\s*"\.\."|Parent|\bbin\b[^\n]*(IndexOf|Split|Replace)|(IndexOf|Split|Replace)[^\n]*\bbin\b`)
	namesOwnFolder  = lazy.MustCompile(`CurrentDirectory|BaseDirectory|\.Location|__file__|__dirname|dirname`)
)

// addBuild builds each C# project by itself, so that one which is not needed stops nothing. Only the likeliest start needs its own.
func (p *project) addBuild(starts []start) {
	var needed, optional, names []string
	isLaunched := slices.ContainsFunc(starts, func(s start) bool { return s.Launcher != nil })
	for _, each := range p.programs {
		command := textfile.ShellLine([]string{"dotnet", "build", "./" + each.file})
		switch {
		case !each.isCSharp():
		case each.NeedsWindows:
			p.guessf("%s needs Windows, and is not built.", each.file)
		case each.file == starts[0].launcher.file, slices.Contains(p.assignment.RoleNames(), each.role):
			needed = append(needed, command)
			names = append(names, each.file)
		case isLaunched:
			// The launcher may stop if a program that it starts is not there.
			optional = append(optional, command)
		}
	}
	script := slices.IndexFunc(p.sources, func(name string) bool { return slices.Contains(buildScripts, strings.ToLower(name)) })
	switch {
	case needed != nil:
		p.set("build", []string{"sh", "-c", strings.Join(append(optional, strings.Join(needed, " && ")), "; ")})
		p.guessf("The projects that must build are %s.", textfile.List(names, "and"))
	case script >= 0:
		p.set("build", []string{"sh", p.sources[script]})
		p.guessf("%s builds it.", p.sources[script])
	}
}

// start is one way to start the servers, as a manifest writes it.
type start struct {
	Launcher []string            `json:"launcher,omitempty"`
	Run      map[string][]string `json:"run,omitempty"`
	WorkDir  string              `json:"workdir"`

	launcher program
}

// maxLaunchers are tried, each in a few ways.
const maxLaunchers = 2

// starts lists the ways that the calm start tries, the likeliest first. The error is for the case that there is none.
func (p *project) starts() ([]start, error) {
	var likely, unlikely []start
	launchers := p.launchers()
	for _, launcher := range launchers[:min(len(launchers), maxLaunchers)] {
		if slices.Contains([]string{"", rolename.Launcher}, launcher.role) {
			likely = append(likely, p.startsBy(launcher)...)
		} else {
			unlikely = append(unlikely, p.startsBy(launcher)[0])
		}
	}
	direct, err := p.directStarts()
	return slices.Concat(likely, direct, unlikely), err
}

func (p *project) startsBy(launcher program) (starts []start) {
	takesConfig := readsArgument.MatchString(launcher.code) && !mayOmitArgument.MatchString(launcher.code)
	var folders []string
	for _, folder := range []string{p.workDirOf(launcher), path.Dir(launcher.folder()), launcher.folder(), launcher.buildFolder(), "."} {
		if !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
	}
	for _, withConfig := range []bool{takesConfig, !takesConfig} {
		for _, folder := range folders {
			command := launcher.command(folder)
			if withConfig {
				command = append(command, "{config}")
			}
			starts = append(starts, start{Launcher: command, WorkDir: folder, launcher: launcher})
		}
	}
	return starts
}

// directStarts give each server its id and the config, as people do by hand.
func (p *project) directStarts() (starts []start, err error) {
	for _, arguments := range [][]string{{"{id}", "{config}"}, {"{config}", "{id}"}, {"{id}"}} {
		s := start{Run: map[string][]string{}}
		for _, role := range p.assignment.Roles {
			place := slices.IndexFunc(p.programs, func(each program) bool { return each.role == role.Name && each.isCSharp() && !each.NeedsWindows })
			if place < 0 {
				return nil, textfile.Hintf("check --assignment, or write its manifest", "it has no launcher, and no project is named like a %s", role.Noun)
			}
			s.WorkDir = cmp.Or(s.WorkDir, p.programs[place].buildFolder())
			s.Run[role.Name] = append(p.programs[place].command(s.WorkDir), arguments...)
		}
		starts = append(starts, s)
	}
	return starts, nil
}

func (p *project) addStarts(starts []start) {
	first := starts[0]
	if first.Launcher != nil {
		p.set("launcher", first.Launcher)
		p.guessf("The launcher is %s, and it runs in the folder %q.", first.launcher.file, first.WorkDir)
	} else {
		p.Text += "run:\n"
		for _, role := range p.assignment.RoleNames() {
			p.set("  "+role, first.Run[role])
		}
		p.guessf("No launcher can be run, so each server is given its id and the config's path.")
	}
	p.Text += "console:\n  drafted: true\n"
	p.set("  workdir", first.WorkDir)
	if len(starts) > 1 {
		p.Text += "  # If the servers do not start, these are tried in turn.\n  alternatives:\n"
	}
	for _, other := range starts[1:] {
		p.Text += "    - " + asJSON(other)
	}
}

func (p program) command(workDir string) []string {
	if p.isCSharp() {
		return []string{"dotnet", "run", "--project", relative(workDir, p.file)}
	}
	return []string{interpreters[strings.ToLower(path.Ext(p.file))], relative(workDir, p.file)}
}

// workDirOf goes by how far the launcher's paths climb. Visual Studio runs a program in its build folder.
func (p *project) workDirOf(launcher program) string {
	climbs, home := climbsFurther.MatchString(launcher.code), path.Dir(launcher.folder())
	switch {
	case !launcher.isCSharp() && (climbs || climbsOne.MatchString(launcher.code)):
		return launcher.folder()
	case !launcher.isCSharp():
		return "."
	case climbs:
		return launcher.buildFolder()
	case climbsOne.MatchString(launcher.code):
		return launcher.folder()
	case namesOwnFolder.MatchString(launcher.code) || !strings.Contains(launcher.code, "--project"):
		return launcher.buildFolder()
	}
	return home
}
