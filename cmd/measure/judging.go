//go:build linux

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// writeConfig has 3 Boney and 3 bank servers, of which one each is frozen in two slots of three,
// and 2 clients that each ask three times between waits.
func (b *bench) writeConfig(slots, waitMS int) error {
	var text strings.Builder
	for id := 1; id <= 6; id++ {
		fmt.Fprintf(&text, "P %d %s http://localhost:%d\n", id, []string{"boney", "bank"}[(id-1)/3], 10000+id)
	}
	fmt.Fprintf(&text, "P 7 client script\nP 8 client script\nS %d\nD 10000\nT X", slots)
	for slot := 1; slot <= slots; slot++ {
		fmt.Fprintf(&text, "\nF %d", slot)
		for id := 1; id <= 6; id++ {
			fmt.Fprintf(&text, " (%d,%s)", id, map[bool]string{true: "F,S", false: "N,NS"}[(id-1)%3+2 == (slot-1)%3+1])
		}
	}
	return cmp.Or(b.write("config.txt", text.String()), b.write("script", fmt.Sprintf("D 10\nW 4\nR\nS %d\n", waitMS)))
}

func (b *bench) timeConfig(boneyard, path string, runs int) (float64, error) {
	out, err := os.MkdirTemp(b.dir, "report-")
	var seconds []float64
	for range runs {
		c, failed := b.watch(nil, boneyard, "run", path, "--out", out)
		err = cmp.Or(err, failed)
		seconds = append(seconds, c.seconds)
	}
	return median(seconds), err
}

func (b *bench) judgeConfig() error {
	const runs = 9
	path := cmp.Or(b.config, "config.txt")
	err := b.writeConfig(12, 2000)
	if err != nil {
		return err
	}
	return b.compare("Judging the 120 s config `"+filepath.Base(path)+"`", "%.2f s", 2.0/3, func(boneyard string) (float64, error) {
		return b.timeConfig(boneyard, path, runs)
	})
}

func (b *bench) growth() error {
	for _, c := range []struct {
		what          string
		slots, waitMS [2]int
	}{{"slots", [2]int{12, 120}, [2]int{10000, 10000}}, {"operations", [2]int{12, 12}, [2]int{12000, 930}}} {
		var seconds [2]float64
		for i := range seconds {
			err := b.writeConfig(c.slots[i], c.waitMS[i])
			if err == nil {
				seconds[i], err = b.timeConfig(b.boneyard, "config.txt", 3)
			}
			if err != nil {
				return err
			}
		}
		ratio := seconds[1] / seconds[0]
		row("Ten times the "+c.what, fmt.Sprintf("%.2f s, %.1f times as long", seconds[1], ratio), fmt.Sprintf("%.2f s", seconds[0]), "12 times at most", ratio <= 12)
	}
	return nil
}

// suite needs every scenario to pass both times, which makes the verdicts the same.
func (b *bench) suite() error {
	free, err := b.watch(sampling, "taskset", "--cpu-list", "0,1", b.boneyard, "test")
	if err != nil {
		return err
	}
	row("The Boney Bank suite, on two cores", fmt.Sprintf("%.1f s, %.0f MB", free.seconds, free.peakMB), "", "30 s, 500 MB", free.seconds <= 30 && free.peakMB <= 500)
	// Under a quota Go sees two cores.
	held, err := b.watch(halving, "taskset", "--cpu-list", "0", b.boneyard, "test", "--jobs", "2")
	if err == nil {
		row("The same on half a core", fmt.Sprintf("%.0f s, %.0f MB, the same verdicts", held.seconds, held.peakMB), "", "5 min, 768 MB", held.seconds <= 300 && held.peakMB <= 768)
	}
	return err
}

func (b *bench) class() error {
	const command = `[boneyard, node, --controlled, "{id}", "{config}"]`
	tools, costs := filepath.Dir(b.boneyard), map[int]cost{}
	err := os.Chmod(b.dir, 0o755)
	for _, size := range []int{5, 50} {
		for i := range size {
			err = cmp.Or(err, b.write(fmt.Sprintf("class-%d/group-%d/submission.yaml", size, i), fmt.Sprintf("# %d\nrun:\n  boney: %s\n  bank: %[2]s\n", i, command)))
		}
		if err == nil {
			costs[size], err = b.watch(sampling, b.boneyard, "grade", fmt.Sprint("class-", size), "--out", fmt.Sprint("grades-", size),
				"--tags", "@accounts", "--expose", tools, "--env", "PATH="+tools+":/usr/bin:/bin")
		}
		if err != nil {
			return err
		}
		// grade exits with 0 for any complete grade, and a class that cannot start would be quick.
		if results, _ := os.ReadFile(filepath.Join(b.dir, fmt.Sprint("grades-", size), "junit.xml")); len(results) == 0 || strings.Contains(string(results), "<failure") {
			return fmt.Errorf("the class of %d did not pass", size)
		}
	}
	small, large := costs[5], costs[50]
	describe := func(c cost, size float64) string {
		return fmt.Sprintf("%.2f s each, %.0f MB", c.seconds/size, c.peakMB)
	}
	row("A class of 50", describe(large, 50), "of 5: "+describe(small, 5), "no more time", large.seconds/50 <= small.seconds/5)
	busy := large.machineSeconds / large.seconds / float64(runtime.NumCPU())
	row("The cores, during that class", fmt.Sprintf("%.0f%% busy", 100*busy), "", "90%", busy >= 0.9)
	return nil
}
