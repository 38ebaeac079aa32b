// Package dotnet knows how the course's C# projects are laid out, built and started.
package dotnet

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Project is what a .csproj says.
type Project struct {
	Path string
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

// Read reads a project file. One that cannot be read is a library.
func Read(file string) Project {
	p := Project{Path: file, Name: strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))}
	content, err := textfile.Read(file)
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

// IsProject says whether a file's name is that of a project.
func IsProject(name string) bool {
	return strings.EqualFold(filepath.Ext(name), ".csproj")
}

// BuildFolder is where a build puts the program.
func (p Project) BuildFolder() string {
	return filepath.Join(filepath.Dir(p.Path), "bin", "Debug", p.Framework)
}

// Built gives the command for the program of a project, or of the project in a folder. It is nil if there is none.
func Built(location string) []string {
	if location == "" {
		return nil
	}
	p := Project{Path: filepath.Join(location, "none"), Name: filepath.Base(location)}
	if IsProject(location) {
		p = Read(location)
	}
	entries, _ := os.ReadDir(location)
	for _, entry := range entries {
		if IsProject(entry.Name()) {
			p = Read(filepath.Join(location, entry.Name()))
		}
	}
	bin := os.DirFS(filepath.Join(filepath.Dir(p.Path), "bin"))
	for _, pattern := range []string{path.Join("Debug", p.Framework, p.Name), "*/*/" + p.Name, "*/" + p.Name, "*/*/" + p.Name + ".dll"} {
		found, _ := fs.Glob(bin, pattern)
		if found == nil {
			continue
		}
		program := filepath.Join(filepath.Dir(p.Path), "bin", found[0])
		if strings.HasSuffix(pattern, ".dll") {
			return []string{"dotnet", program}
		}
		return []string{program}
	}
	return nil
}
