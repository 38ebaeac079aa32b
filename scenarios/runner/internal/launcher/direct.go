package launcher

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

// runOptions are those of "dotnet run" that take a value, and runSwitches those that take none.
var (
	runOptions  = []string{"--project", "-p", "--configuration", "-c", "--framework", "-f", "--launch-profile", "-lp", "--verbosity", "-v"}
	runSwitches = []string{"--no-build", "--no-restore", "--no-launch-profile", "--no-dependencies", "--nologo"}
)

// Direct gives a command that starts a built program at once, in place of "dotnet run" or a Windows path.
func Direct(folder *intercept.WindowsFolder, dir string, command []string) []string {
	name := strings.TrimSuffix(strings.ToLower(filepath.Base(command[0])), ".exe")
	switch {
	case name == "dotnet" && len(command) > 1 && command[1] == "run":
		project, arguments := readRun(command[2:])
		location, isWithin := folder.Root.Locate(folder.Resolve(dir, project))
		if !isWithin {
			return command
		}
		built := toolchain.DotnetProgram(location)
		if built != nil {
			return append(built, arguments...)
		}
	case strings.ContainsAny(command[0], `/\`):
		return append([]string{cmp.Or(folder.Resolve(dir, command[0]), command[0])}, command[1:]...)
	}
	return command
}

func readRun(words []string) (project string, arguments []string) {
	for i := 0; i < len(words); i++ {
		option, value, isJoined := strings.Cut(words[i], "=")
		switch {
		case words[i] == "--":
			return project, append(arguments, words[i+1:]...)
		case slices.Contains(runOptions, option) && (isJoined || i+1 < len(words)):
			if !isJoined {
				i++
				value = words[i]
			}
			if option == "--project" || option == "-p" {
				project = value
			}
		case !slices.Contains(runSwitches, option):
			arguments = append(arguments, words[i])
		}
	}
	return project, arguments
}
