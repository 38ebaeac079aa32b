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

	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	probeTime = time.Minute
	// A Go or .NET submission with its caches takes about half of buildRoom.
	buildRoom  = 1 << 30
	reportRoom = 100 << 20
)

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
	needed, err := c.programs(ctx, show)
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
	room := tree.Room(dir)
	found := fmt.Sprintf("%s has %d MB free", dir, room>>20)
	if room < least {
		return "", &textfile.Problem{Cause: fmt.Sprintf("%s, and %d MB are advised", found, least>>20), Hint: hint, Warning: room > reportRoom}
	}
	return found, nil
}

// programs has those that manifests name and the usual toolchains, each with the submissions that need it.
// It shows the submissions that cannot be run.
func (c *Class) programs(ctx context.Context, show func(subject, found string, problem *textfile.Problem)) (map[string][]string, error) {
	needed := map[string][]string{}
	for _, t := range toolchain.All {
		if t.Source != "" {
			needed[t.Program] = nil
		}
	}
	return needed, c.inspect(ctx, func(e Entry, work intake.Work) {
		if work.Submission == nil {
			show(e.Name, "", &textfile.Problem{Cause: work.Unfit.Message, Hint: work.Unfit.Hint, Warning: true})
			return
		}
		for _, command := range work.Submission.Commands() {
			for i, word := range strings.Fields(strings.Join(command, " ")) {
				_, isToolchain := toolchain.Named(word)
				isOutside := i == 0 && (filepath.IsAbs(word) || !strings.Contains(word, "/"))
				if (isToolchain || isOutside) && !slices.Contains(needed[word], e.Name) {
					needed[word] = append(needed[word], e.Name)
				}
			}
		}
	})
}

func (c *Class) checkProgram(ctx context.Context, program string, neededBy []string) (string, *textfile.Problem) {
	t, _ := toolchain.Named(program)
	output, err := c.probe(ctx, t.Checkup(program)...)
	if err == nil {
		first, _, _ := strings.Cut(output, "\n")
		return colours.ReplaceAllString(first, ""), nil
	}
	problem := &textfile.Problem{Cause: cmp.Or(output[strings.LastIndexByte(output, '\n')+1:], "it is missing"), Hint: t.Source, Warning: neededBy == nil}
	path, notInstalled := exec.LookPath(program)
	if problem.Hint == "" || notInstalled == nil && !c.Sandbox.Shows(path) {
		problem.Hint = strings.TrimSpace(c.Sandbox.Hidden().HintFor(program) + " " + t.Source)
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
