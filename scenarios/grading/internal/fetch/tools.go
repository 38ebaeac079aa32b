package fetch

import (
	"archive/zip"
	"cmp"
	"context"
	"encoding/xml"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// Each package tool knows its public registry, and the mirror that staff have set in its own files. Asking it keeps
// both right without a list of ours.

const askTime = time.Minute

// toolbox runs the tools that student code will run, as staff.
type toolbox struct {
	env       []string
	path, dir string
}

func (t toolbox) find(program string) string {
	for _, dir := range filepath.SplitList(t.path) {
		found, err := exec.LookPath(filepath.Join(dir, program))
		if err == nil && filepath.IsAbs(dir) {
			return found
		}
	}
	return ""
}

// ask gives the lines that a tool prints, and none if it is missing or fails.
func (t toolbox) ask(ctx context.Context, program string, arguments ...string) []string {
	command := exec.CommandContext(ctx, t.find(program), arguments...)
	command.Dir = t.dir
	command.Env = append(slices.Clone(t.env), "GOTOOLCHAIN=local", "DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_NOLOGO=1", "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1")
	output, err := command.Output()
	if err != nil {
		return nil
	}
	return strings.Split(strings.TrimSpace(string(output)), "\n")
}

// askTools fills in the settings that staff's variables leave open. It returns the registries that no variable can name.
func askTools(ctx context.Context, t toolbox, all settings) (more []string) {
	ctx, cancel := context.WithTimeout(ctx, askTime)
	defer cancel()
	var goes, npm, pipConfigured, pipDefaults, nuget []string
	var asking sync.WaitGroup
	asking.Go(func() { goes = t.ask(ctx, "go", "env", "GOPROXY", "GOSUMDB") })
	asking.Go(func() { npm = t.ask(ctx, "npm", "config", "get", "registry", "--no-update-notifier") })
	asking.Go(func() { pipConfigured = t.ask(ctx, "python3", "-m", "pip", "config", "get", "global.index-url") })
	asking.Go(func() {
		pipDefaults = t.ask(ctx, "python3", "-c", "from pip._internal.models.index import PyPI; print(PyPI.simple_url); print(PyPI.file_storage_domain)")
	})
	asking.Go(func() { nuget = t.ask(ctx, "dotnet", "nuget", "list", "source", "--format", "short") })
	asking.Wait()

	line := func(lines []string, place int) string { return strings.TrimSpace(append(lines, "", "")[place]) }
	all["GOPROXY"] = cmp.Or(all["GOPROXY"], withSchemes(line(goes, 0)))
	all["GOSUMDB"] = cmp.Or(all["GOSUMDB"], line(goes, 1))
	all["NPM_CONFIG_REGISTRY"] = cmp.Or(all["NPM_CONFIG_REGISTRY"], line(npm, 0))
	all["PIP_INDEX_URL"] = cmp.Or(all["PIP_INDEX_URL"], line(pipConfigured, 0), line(pipDefaults, 0))
	if pipDefaults != nil {
		more = append(more, "https://"+line(pipDefaults, 1))
	}
	for _, source := range nuget {
		// An E marks one that is enabled.
		if strings.HasPrefix(source, "E") {
			more = append(more, webAddress.FindAllString(source, 1)...)
		}
	}
	return append(more, mavenCentral(t.find("mvn"))...)
}

// mavenCentral reads the POM from which Maven derives all others.
func mavenCentral(mvn string) []string {
	program, err := filepath.EvalSymlinks(mvn)
	if err != nil || mvn == "" {
		return nil
	}
	jars, _ := filepath.Glob(filepath.Join(program, "..", "..", "lib", "maven-model-builder*.jar"))
	if jars == nil {
		return nil
	}
	jar, err := zip.OpenReader(jars[0])
	if err != nil {
		return nil
	}
	defer func() { _ = jar.Close() }()
	var pom struct {
		Addresses []string `xml:"repositories>repository>url"`
	}
	text, _ := fs.ReadFile(jar, "org/apache/maven/model/pom-4.0.0.xml")
	_ = xml.Unmarshal(text, &pom)
	return pom.Addresses
}
