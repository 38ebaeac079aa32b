package draft

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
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

// addBuild builds each C# project by itself, so that one which is not needed stops nothing.
func (p *project) addBuild(launcher *program) {
	var needed, optional, names []string
	for _, each := range p.programs {
		command := textfile.ShellLine([]string{"dotnet", "build", "./" + each.file})
		switch {
		case !each.isCSharp():
		case each.NeedsWindows:
			p.guessf("%s needs Windows, and is not built.", each.file)
		case launcher != nil && each.file == launcher.file, slices.Contains(p.assignment.RoleNames(), each.role):
			needed, names = append(needed, command), append(names, each.file)
		case launcher != nil:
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

// addStart adds the launcher, or else a command for each role. It returns the folder in which they run.
func (p *project) addStart(launcher *program) (workDir string, err error) {
	if launcher != nil {
		workDir = p.workDirOf(*launcher)
		command := launcher.command(workDir)
		if readsArgument.MatchString(launcher.code) && !mayOmitArgument.MatchString(launcher.code) {
			command = append(command, "{config}")
		}
		p.set("launcher", command)
		p.guessf("The launcher is %s, and it runs in the folder %q.", launcher.file, workDir)
		return workDir, nil
	}
	p.Text += "run:\n"
	for _, role := range p.assignment.Roles {
		place := slices.IndexFunc(p.programs, func(each program) bool { return each.role == role.Name && each.isCSharp() && !each.NeedsWindows })
		if place < 0 {
			return "", textfile.Hintf("check --assignment, or write its manifest", "it has no launcher, and no project is named like a %s", role.Noun)
		}
		server := p.programs[place]
		workDir = cmp.Or(workDir, server.buildFolder())
		p.set("  "+role.Name, append(server.command(workDir), "{id}", "{config}"))
		p.guessf("%s is the %s. No launcher can be run, so it is given its id and the config's path.", server.file, role.Noun)
	}
	return workDir, nil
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
