// Package fetch works out the commands that download a submission's dependencies into its own folders, and
// is their only way to the network.
package fetch

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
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
	for _, command := range slices.Concat(forGo(names), forNode(names), forDotnet(names), forPython(s, dir, names), forMaven(s, names), forGradle(s, names)) {
		if slices.Contains(above, command[0]) {
			continue
		}
		steps = append(steps, Step{dir, command})
		// These see to the projects below them.
		if slices.Contains([]string{"mvn", "sh"}, command[0]) {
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

// forPython takes only wheels of gRPC, whose source would compile for longer than a fetch may take. All go into
// one folder, so a client's must not replace the versions of the servers.
func forPython(s *runner.Submission, dir tree.Path, names []string) [][]string {
	if !slices.Contains(names, "requirements.txt") || strings.Contains(strings.ToLower(dir.From(s.Dir)), "client") {
		return nil
	}
	return [][]string{{
		"python3", "-m", "pip", "install", "--requirement", "requirements.txt", "--target", s.Dir.Join(toolchain.PythonPackages).String(),
		"--prefer-binary", "--only-binary", "grpcio,grpcio-tools", "--disable-pip-version-check", "--no-input",
	}}
}

var mavenGoal = lazy.MustCompile(`^([\w.-]+(:[\w.-]+)+|clean|compile|package|verify|install)$`)

// forMaven builds once, since plugins such as protobuf's download only while they run. It never fails:
// the build that follows tells a mistake in the source from a download that is missing.
func forMaven(s *runner.Submission, names []string) (commands [][]string) {
	if !slices.Contains(names, "pom.xml") {
		return nil
	}
	// With these a goal that starts a server loads its plugin, and does no more.
	mvn := []string{"mvn", "--batch-mode", "--fail-never", "-Dexec.skip", "-Dspring-boot.run.skip"}
	goalsOf := func(commands ...[]string) (goals []string) {
		for _, word := range slices.Concat(toolchain.Invocations(s.Dir, commands, "mvnw?")...) {
			if mavenGoal.MatchString(word) && !slices.Contains(goals, word) {
				goals = append(goals, word)
			}
		}
		return goals
	}
	build := slices.Concat(mvn, []string{"-Dmaven.test.failure.ignore"}, goalsOf(s.Build))
	if !slices.Contains(build, "install") {
		build = append(build, "install")
	}
	if len(s.Build) > 1 && s.Build[0] == "mvn" && !slices.Contains(s.Build, "-f") {
		build = slices.Concat(mvn[:3], slices.DeleteFunc(slices.Clone(s.Build[1:]), func(word string) bool { return word == "-o" || word == "--offline" }))
	}
	commands = append(commands, build)
	// Each goes alone, since a goal that Maven cannot find stops all others.
	for _, goal := range slices.Sorted(slices.Values(goalsOf(slices.Collect(maps.Values(s.Run))...))) {
		if !slices.Contains(build, goal) {
			commands = append(commands, append(slices.Clone(mvn), goal))
		}
	}
	return commands
}

// gradleFetch assembles the project, and resolves what it needs only to run or to test.
const gradleFetch = `init=$(mktemp -d)/fetch.gradle
echo 'allprojects { tasks.register("boneyardFetch") { def all = project.configurations; doLast {
  all.toList().each { c -> if (c.canBeResolved) try { c.resolve() } catch (e) { println e } } } } }' >"$init"
"$@" --no-daemon --continue --init-script "$init" boneyardFetch assemble || true`

// forGradle never fails either. It takes the project's wrapper only if the manifest does.
func forGradle(s *runner.Submission, names []string) [][]string {
	isGradles := func(name string) bool {
		return slices.Contains([]string{"build.gradle", "settings.gradle"}, strings.TrimSuffix(name, ".kts"))
	}
	switch {
	case !slices.ContainsFunc(names, isGradles):
		return nil
	case slices.Contains(names, "gradlew") && toolchain.Invocations(s.Dir, s.Commands(), "gradlew") != nil:
		return [][]string{{"sh", "-c", gradleFetch, "sh", "sh", "gradlew"}}
	}
	return [][]string{{"sh", "-c", gradleFetch, "sh", "gradle"}}
}
