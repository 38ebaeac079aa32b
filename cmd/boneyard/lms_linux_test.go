package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func tarOf(files map[string]string) string {
	var b bytes.Buffer
	compressed := gzip.NewWriter(&b)
	w := tar.NewWriter(compressed)
	for name, content := range files {
		_ = w.WriteHeader(&tar.Header{Name: name, Size: int64(len(content)), Mode: 0o644})
		_, _ = w.Write([]byte(content))
	}
	_, _ = w.Close(), compressed.Close()
	return b.String()
}

// toolchains returns the flags with which student code finds some programs.
func toolchains(t *testing.T, programs ...string) (flags []string) {
	path := filepath.Dir(executables.Boneyard(t)) + ":/usr/bin:/bin"
	for _, program := range programs {
		found, err := exec.LookPath(program)
		runnertest.Need(t, err == nil, program)
		found, _ = filepath.EvalSymlinks(found)
		isSystems := strings.HasPrefix(found, "/usr/") || strings.HasPrefix(found, "/opt/")
		if !isSystems {
			t.Skipf("%s is not installed where the sandbox's user can reach it", program)
		}
		path += ":" + filepath.Dir(found)
	}
	return []string{"--env", "PATH=" + path}
}

// newRegistry stands in for those of Go, npm and Maven. Each has a library that names the program to start.
func newRegistry(t *testing.T) string {
	var files map[string]string
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		content, found := files[r.URL.Path]
		if !found {
			http.NotFound(w, r)
		}
		_, _ = fmt.Fprint(w, content)
	}))
	url := "http://" + server.Listener.Addr().String()
	files = map[string]string{
		"/example.com/launch/@v/v1.0.0.info": `{"Version":"v1.0.0"}`, "/example.com/launch/@v/v1.0.0.mod": "module example.com/launch\n",
		"/example.com/launch/@v/v1.0.0.zip": zipOf(under("example.com/launch@v1.0.0/", map[string]string{
			"go.mod": "module example.com/launch\n", "launch.go": "package launch\nconst Program = `boneyard`\n",
		})),
		"/launch":     `{"name":"launch","dist-tags":{"latest":"1.0.0"},"versions":{"1.0.0":{"name":"launch","version":"1.0.0","dist":{"tarball":"` + url + `/launch.tgz"}}}}`,
		"/launch.tgz": tarOf(map[string]string{"package/package.json": `{"name":"launch","version":"1.0.0"}`, "package/index.js": "module.exports = 'boneyard'"}),
		"/course/parent/1/parent-1.pom": `<project><modelVersion>4.0.0</modelVersion><groupId>course</groupId><artifactId>parent</artifactId>` +
			`<version>1</version><packaging>pom</packaging></project>`,
		"/program": "boneyard",
	}
	server.Start()
	t.Cleanup(server.Close)
	return url
}

func runBy(command string) string {
	return fmt.Sprintf("run:\n  boney: [%[1]s, '{id}', '{config}']\n  bank: [%[1]s, '{id}', '{config}']\n", command)
}

// projectsNeeding has one in each language that cannot be built without the registry. They start the reference.
func projectsNeeding(registry string) map[string]map[string]string {
	repository := "<id>central</id><url>" + registry + "</url>"
	return map[string]map[string]string{
		"go": {
			"submission.yaml": "build: [go, build, -o, server, .]\n" + runBy("./server"), "go.mod": "module bank\ngo 1.22\nrequire example.com/launch v1.0.0\n",
			"main.go": `package main
import ("os"; "syscall"; "example.com/launch")
func main() { panic(syscall.Exec("/usr/bin/env", append([]string{"env", launch.Program, "node", "--controlled"}, os.Args[1:]...), os.Environ())) }`,
		},
		"node": {
			"submission.yaml": runBy("node, server.js"), "package.json": `{"dependencies":{"launch":"1.0.0"}}`,
			"server.js": `require('child_process').spawn(require('launch'), ['node', '--controlled', ...process.argv.slice(2)], {stdio: 'inherit'})`,
		},
		"java": {
			"submission.yaml": "build: [sh, -c, 'mvn --quiet validate && javac Main.java']\n" + runBy("java, Main"),
			"pom.xml": `<project><modelVersion>4.0.0</modelVersion><parent><groupId>course</groupId><artifactId>parent</artifactId><version>1</version></parent>` +
				`<artifactId>bank</artifactId><repositories><repository>` + repository + `</repository></repositories>` +
				`<pluginRepositories><pluginRepository>` + repository + `</pluginRepository></pluginRepositories></project>`,
			"Main.java": `class Main { public static void main(String[] a) throws Exception {
				new ProcessBuilder("boneyard", "node", "--controlled", a[0], a[1]).inheritIO().start().waitFor(); } }`,
		},
		"own": {
			"submission.yaml": fmt.Sprintf("fetch: [python3, -c, \"import urllib.request as u; u.urlretrieve('%s/program', 'program')\"]\n", registry) + runBy("./run.sh"),
			"run.sh":          "#!/bin/sh\r\nexec $(cat program) node --controlled \"$@\"\r\n",
		},
	}
}

func TestAClassOf20GoesFromOneMoodleZipToAMoodleImport(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	runnertest.Need(t, exec.Command("/usr/bin/python3", "-c", "import grpc, grpc_tools").Run() == nil, "the system's Python with grpcio")
	registry, tools := newRegistry(t), toolchains(t, "go", "node", "npm", "javac", "mvn")
	projects := projectsNeeding(registry)
	projects["python"] = filesIn(t, filepath.Join(runnertest.Root(t), "system/examples/python"))
	projects["plain"], projects["half"] = map[string]string{"submission.yml": complete}, map[string]string{"submission.yaml": boneyOnly}
	projects["broken"] = map[string]string{"submission.yaml": "build: [node, --check, x.js]\n" + complete, "x.js": "}"}
	shapes := []func(map[string]string) map[string]string{
		func(p map[string]string) map[string]string {
			return map[string]string{"/projeto.zip": zipOf(under("Submiss\xc6o/", p))}
		},
		func(p map[string]string) map[string]string { return under("/", p) },
		func(p map[string]string) map[string]string {
			return map[string]string{"bank.tar.gz": tarOf(under("a/b/", p))}
		},
		func(p map[string]string) map[string]string {
			return map[string]string{"/report.pdf": "%PDF", "/all": zipOf(map[string]string{"__MACOSX/._code": "x", "code.zip": zipOf(p)})}
		},
		func(p map[string]string) map[string]string {
			return map[string]string{"/x.zip": zipOf(under(`bank\`, p))}
		},
	}
	download, want := map[string]string{}, ""
	for i, kind := range strings.Fields("go node java python own half broken plain node python plain own half plain node plain own plain half plain") {
		name := fmt.Sprintf("João %c. Sá", 'A'+i)
		for path, content := range shapes[i%len(shapes)](projects[kind]) {
			download[fmt.Sprintf("%s_%d_assignsubmission_file_%s", name, 100+i, path)] = content
		}
		grade := map[string]int{"half": 15, "broken": 20}
		want += fmt.Sprintf("Participant %d,%s,,,,%d,20,\n", 100+i, name, 20-grade[kind])
	}
	c := newClassroom(t, map[string]string{"moodle.zip": zipOf(download), "rubric.yaml": "scale: 20"}).only("moodle.zip")
	c.flags = append(c.args(tools...), "--rubric", "rubric.yaml", "--env", "GOPROXY="+registry, "--env", "GOSUMDB=off", "--env", "npm_config_registry="+registry)

	c.grade(0, "--list").says("João A. Sá\n", "fetch: go mod download (only with --fetch)", "build: go build -o server .", "20 submissions")
	if _, err := os.Stat(filepath.Join(c.dir, "boneyard-grades")); err == nil {
		t.Error("--list made a grading folder")
	}
	c.grade(0, "--fetch")
	if _, got, _ := strings.Cut(c.read("boneyard-grades/moodle.csv"), "\n"); got != want {
		t.Errorf("the import has\n%s\nwant\n%s\n%s", got, want, c.read(grades))
	}
}

func TestDependenciesThatDidNotComeAreNoZero(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	registry, tools := newRegistry(t), toolchains(t, "go", "node", "npm", "javac", "mvn")
	files := map[string]string{}
	for language, project := range projectsNeeding(registry) {
		files["class/"+language+".zip"] = zipOf(project)
	}
	files["class/own.zip"] = zipOf(projectsNeeding(registry + "/gone")["own"])
	c := newClassroom(t, files)
	c.flags = append(c.args(tools...), "--tags", "@checkpoint", "--env", "GOPROXY="+registry)
	c.grade(exitIncomplete)
	c.hasScores(grades, "go,,1,incomplete java,,1,incomplete node,,1,incomplete own,,1,incomplete")
	if got := c.read(grades); strings.Count(got, "Pass --fetch") != 4 {
		t.Errorf("got %s", got)
	}
	c.only("class/own.zip").grade(exitIncomplete, "--fetch").says("Its dependencies could not be fetched")
}

// It compiles gRPC with an empty cache, which takes a minute.
func TestTheGoSkeletonCanBeGraded(t *testing.T) {
	if os.Getenv("CI") == "" {
		t.Skip("this test is long, and runs where CI is set")
	}
	t.Parallel()
	cache, _ := exec.Command("go", "env", "GOMODCACHE").Output()
	registry := httptest.NewServer(http.FileServer(http.Dir(filepath.Join(strings.TrimSpace(string(cache)), "cache", "download"))))
	defer registry.Close()
	c := newClassroom(t, map[string]string{})
	c.run(0, "init", "go", "class/ana")
	// The module cache has gRPC's own dependencies only in the versions that Boneyard uses.
	for _, module := range regexp.MustCompile(`golang.org/x/(net|sys|text) \S+`).FindAllString(manual(t).read("go.mod"), -1) {
		c.write("class/ana/go.mod", c.read("class/ana/go.mod")+"require "+module+"\n")
	}
	c.flags = append(c.args(toolchains(t, "go")...), "--env", "GOPROXY="+registry.URL, "--env", "GOSUMDB=off", "--tags", "@checkpoint", "--patience", "2s")
	c.grade(0, "--fetch").says("ana: 0 of 1")
	contains(t, c.read("boneyard-grades/ana/report.json"), "ended the call with Unimplemented")
}

func TestTheGradescopeBundleKnowsItsStudentsCheckpoint(t *testing.T) {
	t.Parallel()
	_, noPython := exec.LookPath("python3")
	runnertest.Need(t, noPython == nil, "Python")
	if os.Geteuid() != 0 {
		t.Skip("this test needs root, as in Gradescope's container")
	}
	f := newFolder(t, map[string]string{
		"earlier/first grades.csv": "submission,score\ngroup-7,100%\n", "autograder/results/.keep": "",
		"autograder/submission/submission.yaml": strings.ReplaceAll(boneyOnly, "boneyard", executables.Boneyard(t)),
		"autograder/submission_metadata.json":   `{"users":[{"name":"Ana Sá","email":"ana@example.edu","id":3}]}`,
	})
	_ = os.Chmod(filepath.Dir(executables.Boneyard(t)), 0o755)
	f.run(0, "init", "course", "c")
	f.write("c/features/exam.feature", exam)
	f.write("c/roster.csv", "group,email\ngroup-7,ana@example.edu\n")
	f.write("c/rubric.yaml", "features: [features]\nscale: 20\n# checkpoint: {grades: x}\ncheckpoint: {grades: '../earlier/first grades.csv', weight: 20}\n")
	output, err := f.shell("sh c/gradescope/bundle.sh && python3 -m zipfile -e c/gradescope.zip autograder/source && chmod +x autograder/source/boneyard && " +
		"AUTOGRADER=$PWD/autograder STUDENT=nobody sh autograder/source/run_autograder")
	if err != nil {
		t.Fatal(err, output)
	}
	contains(t, output, "Ana Sá: 8 of 20")
	contains(t, f.read("autograder/results/results.json"), `{"score":8,`)
}
