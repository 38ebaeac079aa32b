package sandbox

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// environment is the worker's, and so that of all it starts. Only code that runs unconfined, as staff, gets staff's own.
func (s *Sandbox) environment(cell Cell) []string {
	given := append(slices.Clone(s.Env), "TMPDIR="+cell.runs())
	if s.Off && s.Account == nil {
		return append(os.Environ(), given...)
	}
	path := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return !s.Off && !s.shows(dir) })
	env := []string{
		"PATH=" + strings.Join(append(path, "/usr/local/bin", "/usr/bin", "/bin"), ":"), "LANG=C.UTF-8", "HOME=" + cell.home(),
		// Go builds even where the manifest only says "go run", and would fill a server's /tmp.
		"GOTMPDIR=" + cell.tmp(),
		"DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_NOLOGO=1",
	}
	if s.Off {
		env = append(env, "MAVEN_OPTS=-Duser.home="+cell.home())
	}
	if !s.Off && !s.Fetching {
		// NuGet would try for half a minute to reach a network that is not there.
		env = append(env, "NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT=1", "NUGET_ENHANCED_NETWORK_RETRY_DELAY_MILLISECONDS=0")
	}
	// A console submission must read T in the zone in which it was written.
	zone, isSet := os.LookupEnv("TZ")
	if isSet {
		env = append(env, "TZ="+zone)
	}
	return append(env, given...)
}
