package launcher

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

// Direct gives a command that starts a built program at once, in place of "dotnet run" or a Windows path.
func Direct(folder *intercept.WindowsFolder, dir string, command []string) []string {
	name := strings.TrimSuffix(strings.ToLower(filepath.Base(command[0])), ".exe")
	switch {
	case name == "dotnet" && len(command) > 1 && command[1] == "run":
		run := toolchain.ReadDotnetRun(command[2:])
		location, isWithin := folder.Root.Locate(folder.Resolve(dir, run.Options["--project"]))
		if !isWithin {
			return command
		}
		built := toolchain.DotnetProgram(location)
		if built != nil {
			return append(built, run.Arguments...)
		}
	case strings.ContainsAny(command[0], `/\`):
		return append([]string{cmp.Or(folder.Resolve(dir, command[0]), command[0])}, command[1:]...)
	}
	return command
}
