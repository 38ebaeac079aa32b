package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

// needPython puts an interpreter that has gRPC first on PATH.
func needPython(t *testing.T) {
	onPath, _ := exec.LookPath("python3")
	for _, python := range []string{onPath, "/usr/bin/python3"} {
		if exec.Command(python, "-c", "import grpc, grpc_tools").Run() == nil {
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "python3"), []byte("#!/bin/sh\nexec "+python+` "$@"`), 0o755); err != nil {
				t.Fatal(err)
			}
			t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
			return
		}
	}
	runnertest.Need(t, false, "Python with grpcio and grpcio-tools")
}

func TestASkeletonBuildsAndStartsAndEarnsNothing(t *testing.T) {
	for _, language := range []string{"go", "python"} {
		t.Run(language, func(t *testing.T) {
			if language == "python" {
				needPython(t)
			}
			f := newFolder(t, nil)
			f.run(0, "init", language, "mine")
			// With Boneyard's own versions the module cache has all that the Go build needs.
			ours := folder{t, runnertest.Root(t)}
			_, requirements, _ := strings.Cut(ours.read("go.mod"), "\n")
			f.write("mine/go.mod", "module submission\n"+requirements)
			f.write("mine/go.sum", ours.read("go.sum"))
			t.Setenv("GOPROXY", "off")
			f.run(exitFail, "test", "--submission", "mine", "--name", "first proposal", "--patience", "3s").says("server 1 ended the call with Unimplemented")
		})
	}
}

func TestInitOverwritesNothing(t *testing.T) {
	f := newFolder(t, map[string]string{"mine/Program.cs": "my work"})
	f.run(exitBadInput, "init", "c#", "mine").complains("Program.cs: the file exists")
	if f.read("mine/submission.yaml") != "" || f.read("mine/Program.cs") != "my work" {
		t.Error("something was written")
	}
	f.run(0, "init", "csharp", "new").says("new/proto/control.proto")
	f.run(0, "lint", "new")
}

func TestANewCourseFitsTheReference(t *testing.T) {
	f := newFolder(t, nil)
	f.run(0, "init", "course", "c")
	f.run(0, "test", "--rubric", "c/rubric.yaml", "--tags", "@hidden").says("Score: 20 of 20")
}
