//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

// cost is what a command took with all its descendants.
type cost struct {
	seconds, cpuSeconds, peakMB float64
	// machineSeconds is the processor time of the whole machine, since that of a sandbox does not always reach its parent.
	machineSeconds float64
	output         string
}

func (c cost) times() string {
	return fmt.Sprintf("%.1f s (%.1f s of CPU)", c.seconds, c.cpuSeconds)
}

// watch runs a command that must succeed, and calls each again and again meanwhile, if it is set.
func (b *bench) watch(each func(pid int, c *cost), command ...string) (c cost, err error) {
	var output bytes.Buffer
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.dir, &output, &output
	began, idle := time.Now(), idleSeconds()
	if err := cmd.Start(); err != nil {
		return c, err
	}
	ended := make(chan time.Duration, 1)
	go func() {
		err = cmd.Wait()
		ended <- time.Since(began)
	}()
	for each != nil && len(ended) == 0 {
		each(cmd.Process.Pid, &c)
	}
	c.seconds = (<-ended).Seconds()
	c.machineSeconds = c.seconds*float64(runtime.NumCPU()) - (idleSeconds() - idle)
	c.output = output.String()
	c.cpuSeconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	if err != nil {
		return c, fmt.Errorf("%v: %w\n%s", command, err, &output)
	}
	return c, nil
}

// idleSeconds is the sum over all cores.
func idleSeconds() (idle float64) {
	uptime, _ := os.ReadFile("/proc/uptime")
	_, _ = fmt.Sscan(string(uptime), new(float64), &idle)
	return idle
}

func sampling(pid int, c *cost) {
	c.peakMB = max(c.peakMB, megabytes(family(pid)...))
	time.Sleep(200 * time.Millisecond)
}

// halving stops a family for 50 ms in every 100, as a container's quota of half a core does.
func halving(pid int, c *cost) {
	time.Sleep(50 * time.Millisecond)
	resume, stopped := time.Now().Add(50*time.Millisecond), map[int]bool{}
	// One may fork before it is stopped.
	for before := -1; before < len(stopped); {
		before = len(stopped)
		for _, member := range family(pid) {
			stopped[member] = syscall.Kill(member, syscall.SIGSTOP) == nil
		}
	}
	c.peakMB = max(c.peakMB, megabytes(family(pid)...))
	time.Sleep(time.Until(resume))
	for member := range stopped {
		_ = syscall.Kill(member, syscall.SIGCONT)
	}
}

// family is a process and its descendants.
func family(pid int) []int {
	children := map[int][]int{}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if child, err := strconv.Atoi(entry.Name()); err == nil {
			stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
			var state string
			var parent int
			_, _ = fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &parent)
			children[parent] = append(children[parent], child)
		}
	}
	members := []int{pid}
	for i := 0; i < len(members); i++ {
		members = append(members, children[members[i]]...)
	}
	return members
}

var proportionalSize = regexp.MustCompile(`(?m)^Pss:\s*(\d+) kB`)

// megabytes counts a page that processes share once.
func megabytes(pids ...int) (total float64) {
	for _, pid := range pids {
		rollup, _ := os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", pid))
		if match := proportionalSize.FindSubmatch(rollup); match != nil {
			kilobytes, _ := strconv.ParseFloat(string(match[1]), 64)
			total += kilobytes / 1024
		}
	}
	return total
}
