package toolchain

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// ClassArchive names the file in which a JVM keeps the classes that it has loaded, ready for the next start.
const ClassArchive = "classes.jsa"

// Archive says what a JVM is to do with a ClassArchive. At most one of its paths is set.
type Archive struct {
	// Write has it written when the JVM is asked to end. That needs Java 13, and a class path of jars alone.
	Write string
	Read  string
}

// StartsJava says whether some commands, or their scripts, start a JVM.
func StartsJava(dir tree.Path, commands [][]string) bool {
	return regexp.MustCompile(fmt.Sprintf(commandWord, `java|mvn`)).MatchString(textOf(dir, commands))
}

// StartEnvironment suits the runtimes to a life of a second or two. A variable that is set already wins, and so does an option in the submission.
func StartEnvironment(archive Archive, getenv func(string) string) map[string]string {
	// The second picks the serial collector, and does not clash with a collector that the submission picks.
	java := []string{"-XX:+IgnoreUnrecognizedVMOptions", "-XX:+NeverActAsServerClassMachine", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"}
	switch {
	case archive.Write != "":
		java = append(java, quoted("-XX:ArchiveClassesAtExit="+archive.Write))
	case archive.Read != "":
		java = append(java, quoted("-XX:SharedArchiveFile="+archive.Read), "-Xlog:cds*=off")
	}
	return map[string]string{
		"JAVA_TOOL_OPTIONS": strings.TrimSpace(strings.Join(java, " ") + " " + getenv("JAVA_TOOL_OPTIONS")),
		// Nobody attaches a debugger, and no code runs for long enough to gain from a profile.
		"DOTNET_EnableDiagnostics": cmp.Or(getenv("DOTNET_EnableDiagnostics"), "0"),
		"DOTNET_TieredPGO":         cmp.Or(getenv("DOTNET_TieredPGO"), "0"),
		// Code is optimised only after 4 s (the number is hexadecimal), and is not mapped twice.
		"DOTNET_TC_CallCountingDelayMs": cmp.Or(getenv("DOTNET_TC_CallCountingDelayMs"), "1000"),
		"DOTNET_EnableWriteXorExecute":  cmp.Or(getenv("DOTNET_EnableWriteXorExecute"), "0"),
	}
}

func quoted(option string) string {
	return `"` + option + `"`
}
