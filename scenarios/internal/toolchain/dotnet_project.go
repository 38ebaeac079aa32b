package toolchain

import (
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// DotnetProject is what a .csproj says.
type DotnetProject struct {
	Path tree.Path
	// Name is that of the program or the library that it makes.
	Name      string
	Framework string
	IsProgram bool
	// NeedsWindows is set for Windows Forms and WPF.
	NeedsWindows bool
}

// property takes the first value. A project is not parsed as XML, since MSBuild will report what is wrong with it.
func property(text, name string) string {
	match := regexp.MustCompile(`(?i)<` + name + `>\s*([^<;\s]*)`).FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	return match[1]
}

// ReadDotnetProject reads a project file. One that cannot be read is a library.
func ReadDotnetProject(file tree.Path) DotnetProject {
	const limit = 1 << 20
	p := DotnetProject{Path: file, Name: strings.TrimSuffix(file.Base(), path.Ext(file.Name))}
	content, err := file.Text(limit)
	if err != nil {
		return p
	}
	text, kind := content.Text, strings.ToLower(property(content.Text, "OutputType"))
	name := property(text, "AssemblyName")
	if name != "" && !strings.Contains(name, "$") {
		p.Name = name
	}
	p.Framework = property(text, "TargetFrameworks?")
	p.IsProgram = strings.HasSuffix(kind, "exe") || kind == "" && regexp.MustCompile(`Microsoft\.NET\.Sdk\.(Web|Worker)`).MatchString(text)
	p.NeedsWindows = strings.EqualFold(property(text, "UseWindowsForms"), "true") || strings.EqualFold(property(text, "UseWPF"), "true")
	return p
}

// IsDotnetProject says whether a file's name is that of a project.
func IsDotnetProject(name string) bool {
	return strings.EqualFold(filepath.Ext(name), ".csproj")
}

// DotnetProgram gives the command for the program of a project, or of the project in a folder. It is nil if there is none.
func DotnetProgram(location tree.Path) []string {
	p := DotnetProject{Path: location.Join("none"), Name: location.Base()}
	if IsDotnetProject(location.Name) {
		p = ReadDotnetProject(location)
	}
	entries, _ := location.List()
	for _, entry := range entries {
		if IsDotnetProject(entry.Name()) {
			p = ReadDotnetProject(location.Join(entry.Name()))
		}
	}
	bin := p.Path.Parent().Join("bin")
	for _, pattern := range []string{path.Join("Debug", p.Framework, p.Name), "*/*/" + p.Name, "*/" + p.Name, "*/*/" + p.Name + ".dll"} {
		program, isFound := find(bin, pattern)
		switch {
		case !isFound:
		case strings.HasSuffix(pattern, ".dll"):
			return []string{"dotnet", program.String()}
		default:
			return []string{program.String()}
		}
	}
	return nil
}

// find gives the first path below a folder that a pattern matches.
func find(dir tree.Path, pattern string) (found tree.Path, isFound bool) {
	first, rest, hasRest := strings.Cut(pattern, "/")
	children, _ := dir.List()
	for _, child := range children {
		found = dir.Join(child.Name())
		isFound, _ = path.Match(first, child.Name())
		if isFound && hasRest {
			found, isFound = find(found, rest)
		}
		if isFound {
			return found, true
		}
	}
	return tree.Path{}, false
}

// DotnetPrograms gives the path in a folder of each program that was built there, by its name on Windows in lower case.
func DotnetPrograms(dir tree.Path) map[string]string {
	programs := map[string]string{}
	for _, name := range dir.Sources() {
		if !IsDotnetProject(name) {
			continue
		}
		command := DotnetProgram(dir.Join(name))
		if len(command) == 1 {
			program, _ := dir.Locate(command[0])
			programs[strings.ToLower(program.Base())+".exe"] = program.From(dir)
		}
	}
	return programs
}
