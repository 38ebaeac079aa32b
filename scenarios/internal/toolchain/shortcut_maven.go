package toolchain

import (
	"cmp"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

const maxPomBytes = 1 << 20

var (
	mavenSwitches = []string{"-q", "--quiet", "-B", "--batch-mode", "-o", "--offline", "-ntp", "--no-transfer-progress", "compile"}
	// harmlessSettings of exec:java mean nothing to a server that is started by itself.
	harmlessSettings = []string{"mainClass", "arguments", "killAfter", "cleanupDaemonThreads"}
)

// mavenRun is a command with the goal exec:java.
type mavenRun struct {
	// kept has the words that the question has too, and properties those that the program would see.
	kept, properties []string
	pom, mainClass   string
	arguments        []string
}

type pomFile struct {
	Modules []string `xml:"modules>module"`
	Plugins []struct {
		Artifact      string `xml:"artifactId"`
		Configuration struct {
			Settings []struct {
				XMLName xml.Name
				Value   string `xml:",chardata"`
			} `xml:",any"`
		} `xml:"configuration"`
		Executions []string `xml:"executions>execution>configuration"`
	} `xml:"build>plugins>plugin"`
}

func readMavenRun(command []string) (run mavenRun, isUnderstood bool) {
	run.pom = "pom.xml"
	for i := 1; i < len(command); i++ {
		word := command[i]
		name, value, _ := strings.Cut(word, "=")
		switch {
		case word == "exec:java":
			isUnderstood = true
		case slices.Contains(mavenSwitches, word):
			run.kept = append(run.kept, word)
		case (word == "-pl" || word == "-f") && i+1 < len(command) && run.pom == "pom.xml":
			i++
			run.kept = append(run.kept, word, command[i])
			run.pom = filepath.Join(strings.TrimSuffix(command[i], "pom.xml"), "pom.xml")
		case name == "-Dexec.args" && !strings.ContainsAny(value, `"'$`):
			run.arguments = strings.Fields(value)
		case name == "-Dexec.mainClass":
			run.mainClass = value
		case strings.HasPrefix(name, "-D") && !strings.HasPrefix(name, "-Dexec.") && !strings.Contains(value, "{"):
			run.kept = append(run.kept, word)
			run.properties = append(run.properties, word)
		default:
			return run, false
		}
	}
	// Without arguments of its own, it would get those of the pom.
	return run, isUnderstood && len(run.arguments) > 0
}

// mainClassIn may give an expression, such as ${mainclass}. It gives "" if the pom has settings that change how the program runs.
func mainClassIn(pom tree.Path, given string) string {
	var file pomFile
	text, _ := pom.Head(maxPomBytes)
	err := xml.Unmarshal(text, &file)
	if err != nil || file.Modules != nil {
		return ""
	}
	for _, plugin := range file.Plugins {
		if plugin.Artifact != "exec-maven-plugin" {
			continue
		}
		if plugin.Executions != nil {
			return ""
		}
		for _, setting := range plugin.Configuration.Settings {
			if !slices.Contains(harmlessSettings, setting.XMLName.Local) {
				return ""
			}
			if setting.XMLName.Local == "mainClass" {
				given = cmp.Or(strings.TrimSpace(setting.Value), given)
			}
		}
	}
	return given
}

// mavenShortcut has exec:exec print what exec:java would use, since a machine without a network may have no other plugin.
func mavenShortcut(dir tree.Path, command []string) *Shortcut {
	run, isUnderstood := readMavenRun(command)
	if !isUnderstood || dir.Join(".mvn").IsFolder() || os.Getenv("MAVEN_OPTS") != "" {
		return nil
	}
	mainClass := mainClassIn(dir.Join(run.pom), run.mainClass)
	if mainClass == "" {
		return nil
	}
	return &Shortcut{
		Question: slices.Concat(command[:1], run.kept, []string{
			"exec:exec", "-Dexec.executable=printf", `-Dexec.args=%s\n "${java.home}" ` + mainClass + " %classpath", "-Dexec.outputFile=" + dir.Join(AnswerFile).String(),
		}),
		Command: func(answer []byte) []string {
			lines := strings.Split(strings.TrimSpace(string(answer)), "\n")
			if len(lines) != 3 || strings.Contains(string(answer), "${") {
				return nil
			}
			return slices.Concat([]string{filepath.Join(lines[0], "bin", "java")}, run.properties, []string{"-cp", lines[2], lines[1]}, run.arguments)
		},
	}
}
