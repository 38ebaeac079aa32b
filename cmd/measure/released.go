//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// release is the commit that today's code is compared with.
const release = "c5aacbf"

// buildRelease needs the project's history.
func (b *bench) buildRelease() (string, error) {
	old := filepath.Join(b.dir, "old", "boneyard")
	_, err := os.Stat(old)
	if err != nil {
		_, err = b.watch(nil, "sh", "-c", `mkdir old && git -C "$1" archive "$2" | tar -x -C old && go build -C old ./cmd/boneyard`, "sh", b.root, release)
	}
	return old, err
}

// againstRelease gives each side the Python example that it ships.
func (b *bench) againstRelease() error {
	old, err := b.buildRelease()
	if err == nil {
		err = os.CopyFS(filepath.Join(b.dir, "new", example), os.DirFS(filepath.Join(b.root, example)))
	}
	if err != nil {
		return err
	}
	var seconds, simulated [2]float64
	for side, boneyard := range []string{old, b.boneyard} {
		suite, err := b.watch(nil, boneyard, "test", "old/features/boneybank", "--submission", filepath.Join([]string{"old", "new"}[side], example))
		if err != nil {
			return err
		}
		search, err := b.watch(nil, boneyard, "explore", "--simulate", "--seed", "1", "--runs", strconv.Itoa(schedules))
		if err != nil {
			return err
		}
		seconds[side], simulated[side] = suite.seconds, schedules/search.seconds
	}
	row("The 67 Boney scenarios of "+release+", on the Python example", fmt.Sprintf("%.0f s, %.2f of that", seconds[1], seconds[1]/seconds[0]),
		fmt.Sprintf("%s: %.0f s", release, seconds[0]), "half", seconds[1] <= seconds[0]/2)
	row("Simulated schedules of Boney Bank", fmt.Sprintf("%.0f a second, %.1f times", simulated[1], simulated[1]/simulated[0]),
		fmt.Sprintf("%s: %.0f", release, simulated[0]), "3 times", simulated[1] >= 3*simulated[0])
	return nil
}

const (
	schedules = 10_000
	example   = "system/examples/python"
)
