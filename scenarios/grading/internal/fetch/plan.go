// Package fetch works out the commands that download a submission's dependencies into its own folders, and
// is their only way to the network.
package fetch

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxDepth is how far below the manifest a project may lie.
const maxDepth = 5

// Step is a command, and the folder to run it in.
type Step struct {
	Dir     tree.Path
	Command []string
}

// Plan is the manifest's own command, or else what the project files call for.
func Plan(s *runner.Submission) []Step {
	if s.Fetch != nil {
		return []Step{{s.Dir, s.Fetch}}
	}
	return plan(s, s.Dir, 0, nil)
}

// plan passes over the tools that a folder above has seen to.
func plan(s *runner.Submission, dir tree.Path, depth int, done []string) (steps []Step) {
	children, _ := dir.List()
	var names []string
	for _, child := range children {
		names = append(names, child.Name())
	}
	above := slices.Clone(done)
	for _, command := range slices.Concat(forGo(names), forNode(names), forDotnet(names), forMaven(names, s.Build)) {
		if slices.Contains(above, command[0]) {
			continue
		}
		steps = append(steps, Step{dir, command})
		if command[0] == "mvn" {
			done = append(slices.Clone(done), command[0])
		}
	}
	for _, child := range children {
		if child.IsDir() && depth < maxDepth && !textfile.IsGenerated(child.Name()) && child.Name() != "testdata" {
			steps = append(steps, plan(s, dir.Join(child.Name()), depth+1, done)...)
		}
	}
	return steps
}

// forGo lists the packages too, which writes go.sum. A mistake in the source is left for the build to find.
func forGo(names []string) [][]string {
	if !slices.Contains(names, "go.mod") || slices.Contains(names, "vendor") {
		return nil
	}
	return [][]string{{"go", "mod", "download"}, {"env", "GOWORK=off", "go", "list", "-mod=mod", "-e", "-deps", "-f", "{{with .Error}}{{.}}{{end}}", "./..."}}
}

// forNode does not use "npm ci", which fails on a lock file that is out of date.
func forNode(names []string) [][]string {
	if !slices.Contains(names, "package.json") {
		return nil
	}
	return [][]string{{"npm", "install", "--no-audit", "--no-fund", "--no-update-notifier"}}
}

// forDotnet goes by projects, since a solution may list one that is not there, or lack one that is built.
func forDotnet(names []string) (commands [][]string) {
	for _, name := range names {
		if slices.Contains([]string{".csproj", ".fsproj"}, strings.ToLower(filepath.Ext(name))) {
			commands = append(commands, []string{"dotnet", "restore", "./" + name})
		}
	}
	return commands
}

// forMaven builds once, since plugins such as protobuf's download only while they run. It never fails:
// the build that follows tells a mistake in the source from a download that is missing.
func forMaven(names, build []string) [][]string {
	if !slices.Contains(names, "pom.xml") {
		return nil
	}
	goals := []string{"install", "-DskipTests"}
	if len(build) > 1 && build[0] == "mvn" && !slices.Contains(build, "-f") {
		goals = slices.DeleteFunc(slices.Clone(build[1:]), func(word string) bool { return word == "-o" || word == "--offline" })
	}
	return [][]string{append([]string{"mvn", "--batch-mode", "--fail-never"}, goals...)}
}
