package toolchain

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

const maxLaunchSettingsBytes = 64 << 10

var (
	dotnetOptions  = []string{"--project", "-p", "--configuration", "-c", "--framework", "-f", "--launch-profile", "-lp", "--verbosity", "-v"}
	dotnetSwitches = []string{"--no-build", "--no-restore", "--no-launch-profile", "--no-dependencies", "--nologo"}
	shortOptions   = map[string]string{"-p": "--project", "-c": "--configuration", "-f": "--framework", "-lp": "--launch-profile"}
)

// DotnetRun is what follows "dotnet run".
type DotnetRun struct {
	// Options has long names. A switch has no value.
	Options   map[string]string
	Arguments []string
	// hasOtherOptions says that an argument before "--" looks like an option.
	hasOtherOptions bool
}

// ReadDotnetRun takes what it does not know for an argument, as dotnet does.
func ReadDotnetRun(words []string) DotnetRun {
	run := DotnetRun{Options: map[string]string{}}
	for i := 0; i < len(words); i++ {
		option, value, isJoined := strings.Cut(words[i], "=")
		switch {
		case words[i] == "--":
			run.Arguments = append(run.Arguments, words[i+1:]...)
			return run
		case slices.Contains(dotnetOptions, option) && (isJoined || i+1 < len(words)):
			if !isJoined {
				i++
				value = words[i]
			}
			run.Options[cmp.Or(shortOptions[option], option)] = value
		case slices.Contains(dotnetSwitches, option):
			run.Options[option] = ""
		default:
			run.Arguments = append(run.Arguments, words[i])
			run.hasOtherOptions = run.hasOtherOptions || strings.HasPrefix(option, "-")
		}
	}
	return run
}

func (r DotnetRun) has(option string) bool {
	_, has := r.Options[option]
	return has
}

func dotnetShortcut(dir tree.Path, command []string) *Shortcut {
	run := ReadDotnetRun(command[2:])
	// Without arguments of its own, it would get those of its launch profile.
	if run.hasOtherOptions || run.Arguments == nil {
		return nil
	}
	question := []string{
		command[0], "build", cmp.Or(run.Options["--project"], "."), "--getResultOutputFile:" + dir.Join(AnswerFile).String(),
		"--getProperty:TargetPath,RunWorkingDirectory,MSBuildProjectDirectory,SelfContained",
	}
	for _, option := range []string{"--configuration", "--framework"} {
		if run.has(option) {
			question = append(question, option, run.Options[option])
		}
	}
	if run.has("--no-restore") || run.has("--no-build") {
		question = append(question, "--no-restore")
	}
	if !run.has("--no-build") {
		question = append(question, "--target:Build")
	}
	return &Shortcut{Question: question, Command: func(answer []byte) []string {
		var built struct {
			Properties struct{ TargetPath, RunWorkingDirectory, MSBuildProjectDirectory, SelfContained string }
		}
		err := json.Unmarshal(answer, &built)
		p := built.Properties
		project, isWithin := dir.Locate(p.MSBuildProjectDirectory)
		variables, unread := run.launchVariables(project)
		if err != nil || unread != nil || !isWithin || p.TargetPath == "" || p.SelfContained == "true" {
			return nil
		}
		start := []string{"env"}
		if p.RunWorkingDirectory != "" {
			// A server's working folder may be a mirror of the submission's.
			folder, _ := filepath.Rel(dir.String(), p.RunWorkingDirectory)
			start = append(start, "--chdir="+cmp.Or(folder, p.RunWorkingDirectory))
		}
		return slices.Concat(start, variables, []string{command[0], p.TargetPath}, run.Arguments)
	}}
}

type launchProfile struct {
	Command   string            `yaml:"commandName"`
	URL       string            `yaml:"applicationUrl"`
	Variables map[string]string `yaml:"environmentVariables"`
}

// launchVariables gives those that the project's launch profile sets.
func (r DotnetRun) launchVariables(project tree.Path) (pairs []string, err error) {
	text, err := project.Join("Properties/launchSettings.json").Head(maxLaunchSettingsBytes)
	if errors.Is(err, fs.ErrNotExist) || r.has("--no-launch-profile") {
		return nil, nil
	}
	// The first profile counts, and a reader of YAML keeps their order.
	var settings struct{ Profiles yaml.Node }
	err = cmp.Or(err, yaml.Unmarshal(text, &settings))
	for entry := range slices.Chunk(settings.Profiles.Content, 2) {
		var profile launchProfile
		err = cmp.Or(err, entry[len(entry)-1].Decode(&profile))
		name := entry[0].Value
		if profile.Command != "Project" || !strings.EqualFold(name, cmp.Or(r.Options["--launch-profile"], name)) {
			continue
		}
		pairs = append(pairs, "DOTNET_LAUNCH_PROFILE="+name)
		if profile.URL != "" {
			pairs = append(pairs, "ASPNETCORE_URLS="+profile.URL)
		}
		for _, variable := range slices.Sorted(maps.Keys(profile.Variables)) {
			pairs = append(pairs, variable+"="+profile.Variables[variable])
		}
		break
	}
	return pairs, err
}
