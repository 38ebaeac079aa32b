package runner

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const patchHint = "Keep a patch beside the submission that takes this out, and grade again."

// platformSigns are what programs print when this machine is not the one that they were written on.
var platformSigns = []struct {
	pattern     *lazy.Regexp
	cause, hint string
}{
	{lazy.MustCompile(`PlatformNotSupportedException|DllNotFoundException|EntryPointNotFoundException|Win32Exception|WindowsDesktop|Microsoft\.Win32`),
		"It makes a call that works only on Windows", patchHint},
	{lazy.MustCompile(`You must install|app-launch-failed|libhostfxr|valid ICU package|dotnet is not installed|failed to execute dotnet`),
		"The .NET runtime that it needs is missing", "Install .NET with ASP.NET Core. If it is outside /usr and /opt, pass --expose with its folder."},
	{lazy.MustCompile(`(File|Directory)NotFound(Exception|Error)`),
		"It looks for a file that is not there", "Check console.config, console.script and console.workdir in submission.yaml."},
}

// excuse turns a failure into an error if the machine or the manifest may be its cause.
func excuse(halt *scenarios.Finding, processes []scenarios.Process) *scenarios.Finding {
	if halt == nil || halt.Verdict != scenarios.Fail || halt.Rule == "limit" {
		return halt
	}
	lines := strings.Split(halt.Message+"\n"+halt.Detail, "\n")
	for _, p := range processes {
		for _, line := range p.Output {
			lines = append(lines, line.Text)
		}
	}
	excused := *halt
	excused.Verdict = scenarios.Error
	for _, sign := range platformSigns {
		place := slices.IndexFunc(lines, sign.pattern.MatchString)
		if place >= 0 {
			excused.Rule, excused.Hint = "machine", sign.hint
			excused.Message = fmt.Sprintf("%s: %s %s", sign.cause, textfile.Shorten(strings.Trim(lines[place], " |"), 200), halt.Message)
			return &excused
		}
	}
	lacking := interceptable()
	if lacking != nil && runtime.GOOS != "windows" && slices.Contains([]string{"build", "start", "exit"}, halt.Rule) {
		excused.Rule, excused.Hint = "machine", "Grade it on Linux 5.5 or later, where seccomp may be used."
		excused.Message = fmt.Sprintf("%s This machine cannot make Windows paths work (%v), which may be the cause.", halt.Message, lacking)
		return &excused
	}
	return halt
}
