package toolchain

import (
	"path/filepath"
	"strings"
	"testing"
)

func pomWith(plugin string) string {
	return "<project><build><plugins><plugin><artifactId>exec-maven-plugin</artifactId>" + plugin + "</plugin></plugins></build></project>"
}

func TestMavenIsLeftOutOnlyWhereAllOfItsWorkIsKnown(t *testing.T) {
	t.Setenv("MAVEN_OPTS", "")
	dir := folderWith(t, map[string]string{
		"pom.xml":         "<project><modules><module>server</module></modules></project>",
		"server/pom.xml":  pomWith("<executions><execution><goals/></execution></executions><configuration><mainClass>${main}</mainClass><arguments/></configuration>"),
		"plain/pom.xml":   "<project/>",
		"settles/pom.xml": pomWith("<configuration><systemProperties/></configuration>"),
		"inner/pom.xml":   pomWith("<executions><execution><configuration><mainClass>B</mainClass></configuration></execution></executions>"),
	})
	for command, mainClass := range map[string]string{
		"mvn -q compile exec:java -pl server -Ddebug -Dexec.args={id}":                "${main}",
		"mvn exec:java -f server/pom.xml -Ddebug -Dexec.mainClass=A -Dexec.args={id}": "${main}",
		"mvn exec:java -pl plain -Ddebug -Dexec.mainClass=A -Dexec.args={id}":         "A",
		"mvn exec:java -pl plain -Dexec.args={id}":                                    "",
		"mvn exec:java -Dexec.mainClass=A -Dexec.args={id}":                           "",
		"mvn exec:java -pl settles -Dexec.mainClass=A -Dexec.args={id}":               "",
		"mvn exec:java -pl inner -Dexec.mainClass=A -Dexec.args={id}":                 "",
		"mvn exec:java -pl server":                                                    "",
		"mvn exec:java -pl server -Dport={port} -Dexec.args={id}":                     "",
		"mvn exec:java -pl server -Pfast -Dexec.args={id}":                            "",
		"mvn exec:java -pl server -Dexec.args='{id}'":                                 "",
	} {
		shortcut := ShortcutFor(dir, strings.Fields(command))
		if (shortcut != nil) != (mainClass != "") {
			t.Errorf("%s: got %+v", command, shortcut)
		}
		if shortcut == nil {
			continue
		}
		started := strings.Join(shortcut.Command([]byte("/jdk\nMain\na.jar:b c.jar\n")), " ")
		if !strings.Contains(strings.Join(shortcut.Question, " "), " "+mainClass+" %classpath") || filepath.ToSlash(started) != "/jdk/bin/java -Ddebug -cp a.jar:b c.jar Main {id}" {
			t.Errorf("%s: it asks %q, and starts %q", command, shortcut.Question, started)
		}
		if shortcut.Command([]byte("/jdk\n${main}\na.jar\n")) != nil || shortcut.Command(nil) != nil {
			t.Errorf("%s: it takes a broken answer", command)
		}
	}
}

func TestADotnetProgramKeepsItsFolderAndItsLaunchProfile(t *testing.T) {
	dir := folderWith(t, map[string]string{
		"Web/Properties/launchSettings.json": "\ufeff" + `{"profiles": {"IIS": {"commandName": "IISExpress"},
			"z": {"commandName": "Project", "applicationUrl": "http://localhost:1", "environmentVariables": {"A": "b"}}, "a": {"commandName": "Project"}}}`,
		"Broken/Properties/launchSettings.json": "{",
	})
	for command, want := range map[string]string{
		"Web -- {id}":                      "env --chdir=Web DOTNET_LAUNCH_PROFILE=z ASPNETCORE_URLS=http://localhost:1 A=b dotnet /S.dll {id}",
		"Web -lp a {id}":                   "env --chdir=Web DOTNET_LAUNCH_PROFILE=a dotnet /S.dll {id}",
		"Web --no-launch-profile -- -x":    "env --chdir=Web dotnet /S.dll -x",
		"Plain --no-build -c Release {id}": "env --chdir=Plain dotnet /S.dll {id}",
		"Broken {id}":                      "",
		"Web --arch x86 {id}":              "",
		"Web":                              "",
	} {
		var got []string
		shortcut := ShortcutFor(dir, strings.Fields("dotnet run --project "+command))
		if shortcut != nil {
			project := filepath.ToSlash(dir.Join(strings.Fields(command)[0]).String())
			got = shortcut.Command([]byte(`{"Properties": {"TargetPath": "/S.dll", "RunWorkingDirectory": "` + project + `", "MSBuildProjectDirectory": "` + project + `"}}`))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q", command, got)
		}
	}
}

func TestPythonIsCompiledByTheInterpreterThatRunsIt(t *testing.T) {
	dir := folderWith(t, map[string]string{"run.sh": "exec /opt/python3.12 a.py", "a.py": "", "venv/b.py": ""})
	got := strings.Join(CompilePython(dir, [][]string{{"sh", "run.sh"}}), " ")
	if got != "/opt/python3.12 -I -m compileall -qq -- a.py" || CompilePython(folderWith(t, nil), nil) != nil {
		t.Error(got)
	}
}
