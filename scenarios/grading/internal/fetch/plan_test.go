package fetch

import (
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive/archivetest"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
)

func TestEachProjectIsFetchedOnce(t *testing.T) {
	for want, paths := range map[string]string{
		"Bank: dotnet restore ./Bank.csproj":                         "All.sln Bank/Bank.csproj",
		"a: dotnet restore ./A.csproj; b: dotnet restore ./B.csproj": "a/A.csproj b/B.csproj",
		".: mvn --batch-mode --fail-never":                           "pom.xml bank/pom.xml",
		"web: npm install --no-audit":                                "web/package.json web/node_modules/x/package.json",
		".: go mod download; .: env GOWORK=off go":                   "go.mod",
		"app: python3 -m pip":                                        "app/requirements.txt",
		"":                                                           "go.mod vendor/x/go.mod",
	} {
		all := archivetest.Files{}
		for path := range strings.FieldsSeq(paths) {
			all[path] = ""
		}
		s := &runner.Submission{Dir: tree.At(all.Folder(t))}
		var got []string
		for _, step := range Plan(s) {
			got = append(got, step.Dir.From(s.Dir)+": "+strings.Join(step.Command[:3], " "))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s gave %q", paths, got)
		}
	}
}

func TestBuildToolsAreFollowedThroughScripts(t *testing.T) {
	files := archivetest.Files{"pom.xml": "", "settings.gradle.kts": "", "gradlew": "", "a/build.gradle": "", "run.sh": "cd server && exec mvn -q exec:java -Dexec.args=$1"}
	s := &runner.Submission{
		Dir: tree.At(files.Folder(t)), Build: []string{"sh", "-c", "./mvnw clean package && ./gradlew jar"},
		Run: map[string][]string{"server": {"sh", "run.sh"}},
	}
	var got []string
	for _, step := range Plan(s) {
		got = append(got, step.Command[0]+" "+strings.Join(step.Command[len(step.Command)-3:], " "))
	}
	if want := "mvn clean package install; mvn -Dexec.skip -Dspring-boot.run.skip exec:java; sh sh sh gradlew"; strings.Join(got, "; ") != want {
		t.Errorf("got %q", got)
	}
}
