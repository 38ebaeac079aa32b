package grading

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios/grading/internal/blame"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	probeTime = time.Minute
	// A Go or .NET submission with its caches takes about half of buildRoom.
	buildRoom  = 1 << 30
	reportRoom = 100 << 20
)

// toolchains has, for each program, a command that shows whether it works, and where to get it.
var toolchains = map[string]struct{ probe, source string }{
	"go":      {"go version", "Install Go in /usr/local/go, and put its bin on PATH."},
	"python3": {`python3 -c 'import grpc.aio, grpc_tools; print("grpcio", grpc.__version__)'`, "Install python3-grpcio (1.32 or later) and python3-grpc-tools."},
	"node":    {"node --version", "Install nodejs."},
	"npm":     {"npm --version", "Install npm."},
	"java":    {"javac -version", "Install default-jdk-headless."},
	"mvn":     {`version=$(mvn --batch-mode --version) && echo "$version" | grep -o 'Maven [0-9.]*'`, "Install maven."},
	"dotnet":  {"dotnet --version", "Install the .NET SDK."},
}

// colours are printed by some tools even into a pipe.
var colours = lazy.MustCompile("\x1b\\[[0-9;]*m")

// Doctor checks the machine as Grade would use it. Each check has a subject, what was found, and a
// problem or nil. A toolchain that no submission of the Roster names is only worth a warning.
func (c *Class) Doctor(ctx context.Context, show func(subject, found string, problem *textfile.Problem)) error {
	for _, folder := range []struct {
		subject, dir, hint string
		least              uint64
	}{
		{"temporary folder", os.TempDir(), "Make room, or name another with TMPDIR.", buildRoom * uint64(c.Jobs)},
		{"grading folder", nearestFolder(c.Store.Dir), "Make room, or name another with --out.", reportRoom},
	} {
		found, problem := checkFolder(folder.dir, folder.least, folder.hint)
		show(folder.subject, found, problem)
	}
	defer c.Close()
	err := c.prepare(ctx, "boneyard-doctor-")
	if err != nil {
		problem := textfile.Problem{Cause: err.Error()}
		errors.As(err, &problem)
		show("sandbox", "", &problem)
		return nil
	}
	switch {
	case c.Sandbox.Off:
		show("sandbox", "off", nil)
	case c.sharing != "":
		show("sandbox", c.Sandbox.Bwrap+" works, but servers will share a network and folders: "+c.sharing, nil)
	default:
		show("sandbox", c.Sandbox.Bwrap+" works", nil)
	}
	needed, err := c.programs(show)
	for _, program := range slices.Sorted(maps.Keys(needed)) {
		found, problem := c.checkProgram(ctx, program, needed[program])
		show(program, found, problem)
	}
	return err
}

func nearestFolder(dir string) string {
	for {
		_, err := os.Stat(dir)
		if err == nil || dir == filepath.Dir(dir) {
			return dir
		}
		dir = filepath.Dir(dir)
	}
}

func checkFolder(dir string, least uint64, hint string) (string, *textfile.Problem) {
	trial, err := os.MkdirTemp(dir, ".boneyard-trial-")
	if err != nil {
		return "", &textfile.Problem{Cause: fmt.Sprintf("%s cannot be written: %v", dir, errors.Unwrap(err)), Hint: hint}
	}
	_ = os.Remove(trial)
	room := blame.Room(dir)
	found := fmt.Sprintf("%s has %d MB free", dir, room>>20)
	if room < least {
		return "", &textfile.Problem{Cause: fmt.Sprintf("%s, and %d MB are advised", found, least>>20), Hint: hint, Warning: room > reportRoom}
	}
	return found, nil
}

// programs has those that manifests name and the usual toolchains, each with the submissions that need it.
// It shows the submissions that cannot be run.
func (c *Class) programs(show func(subject, found string, problem *textfile.Problem)) (map[string][]string, error) {
	needed := map[string][]string{}
	for program := range toolchains {
		needed[program] = nil
	}
	return needed, c.inspect(func(e Entry, work intake.Work) {
		if work.Submission == nil {
			show(e.Name, "", &textfile.Problem{Cause: work.Unfit.Message, Hint: work.Unfit.Hint, Warning: true})
			return
		}
		for _, command := range append(slices.Collect(maps.Values(work.Submission.Run)), work.Submission.Build) {
			for i, word := range strings.Fields(strings.Join(command, " ")) {
				_, isToolchain := toolchains[word]
				isOutside := i == 0 && (filepath.IsAbs(word) || !strings.Contains(word, "/"))
				if (isToolchain || isOutside) && !slices.Contains(needed[word], e.Name) {
					needed[word] = append(needed[word], e.Name)
				}
			}
		}
	})
}

func (c *Class) checkProgram(ctx context.Context, program string, neededBy []string) (string, *textfile.Problem) {
	toolchain := toolchains[program]
	output, err := c.probe(ctx, "/bin/sh", "-c", cmp.Or(toolchain.probe, `command -v "$0"`), program)
	if err == nil {
		first, _, _ := strings.Cut(output, "\n")
		return colours.ReplaceAllString(first, ""), nil
	}
	problem := &textfile.Problem{Cause: cmp.Or(output[strings.LastIndexByte(output, '\n')+1:], "it is missing"), Hint: toolchain.source, Warning: neededBy == nil}
	path, notInstalled := exec.LookPath(program)
	if problem.Hint == "" || notInstalled == nil && !c.Sandbox.Shows(path) {
		problem.Hint = strings.TrimSpace(blame.Scene{Shows: c.Sandbox.Shows}.HintFor(program) + " " + toolchain.source)
	}
	if neededBy != nil {
		problem.Cause += "; needed by " + textfile.Count(len(neededBy), "submission") + ", such as " + neededBy[0]
	}
	return "", problem
}

func (c *Class) probe(ctx context.Context, command ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, probeTime)
	defer cancel()
	return c.Sandbox.Try(ctx, c.scratch, command...)
}
