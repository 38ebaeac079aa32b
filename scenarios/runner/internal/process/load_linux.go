package process

import (
	"bytes"
	"os"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// clockTick is the unit of the times in /proc, on every architecture that Go has.
	clockTick = 10 * time.Millisecond
	// familyLife is how long a list of descendants is used, since it costs more than the rest.
	familyLife = 250 * time.Millisecond
	// maxThreads bounds the work for a command that spawns without end.
	maxThreads = 2000

	// Places in a stat line, after the name.
	stateField, faultsField, childFaultsField, userTimeField, systemTimeField = 0, 7, 8, 11, 12
)

// Load may be called concurrently.
func (p *Process) Load() (load Load) {
	left := maxThreads
	for _, dir := range p.descendants() {
		load.CPU += exactCPUTime(dir)
		if load.Busy || left <= 0 {
			continue
		}
		isBusy, count := hasBusyThread(dir)
		load.Busy = isBusy
		left -= count
	}
	load.Busy = load.Busy && !p.suspended.Load()
	return load
}

// hasBusyThread also counts the threads. It is most of what waiting for quiet costs, so it walks no long path and reads only
// as far as the state.
func hasBusyThread(dir string) (isBusy bool, count int) {
	const flags = unix.O_RDONLY | unix.O_CLOEXEC
	tasks, err := unix.Open(dir+"/task", flags, 0)
	if err != nil {
		return false, 0
	}
	defer func() { _ = unix.Close(tasks) }()
	var entries [4096]byte
	var stat [64]byte
	for count < maxThreads {
		size, _ := unix.Getdents(tasks, entries[:])
		if size <= 0 {
			break
		}
		_, _, names := unix.ParseDirent(entries[:size], -1, nil)
		count += len(names)
		for _, name := range names {
			file, err := unix.Openat(tasks, name+"/stat", flags, 0)
			if err != nil {
				continue
			}
			size, _ = unix.Read(file, stat[:])
			_ = unix.Close(file)
			if isBusyState(stat[:max(0, size)]) {
				return true, count
			}
		}
	}
	return false, count
}

// PageFaults grows while the command, or anything that it starts, takes up memory.
func (p *Process) PageFaults() (count int) {
	for _, dir := range p.descendants() {
		fields := statFields(dir)
		if len(fields) > childFaultsField {
			own, _ := strconv.Atoi(string(fields[faultsField]))
			children, _ := strconv.Atoi(string(fields[childFaultsField]))
			count += own + children
		}
	}
	return count
}

// isBusyState takes the start of a stat line, which is "pid (name) state".
func isBusyState(stat []byte) bool {
	place := bytes.LastIndexByte(stat, ')') + len(") ")
	return place < len(stat) && strings.IndexByte("RDT", stat[place]) >= 0
}

// exactCPUTime reads a process's own clock. Its stat counts in ticks, of which a whole start may have only one.
func exactCPUTime(dir string) time.Duration {
	const schedulerClock, pidShift = 2, 3
	pid, _ := strconv.Atoi(strings.TrimPrefix(dir, "/proc/"))
	var now unix.Timespec
	_ = unix.ClockGettime(int32(^pid<<pidShift|schedulerClock), &now)
	return time.Duration(now.Nano())
}

func cpuTime(stat [][]byte) time.Duration {
	user, _ := strconv.Atoi(string(stat[userTimeField]))
	system, _ := strconv.Atoi(string(stat[systemTimeField]))
	return time.Duration(user+system) * clockTick
}

// descendants lists the folders in /proc of all that is below the keeper.
func (p *Process) descendants() []string {
	p.family.Lock()
	defer p.family.Unlock()
	if p.hasEnded() {
		return nil
	}
	if len(p.family.dirs) > 0 && time.Since(p.family.listed) < familyLife {
		return p.family.dirs
	}
	dirs := []string{"/proc/" + strconv.Itoa(p.keeper)}
	for i := 0; i < len(dirs) && i < maxThreads; i++ {
		for _, thread := range threads(dirs[i]) {
			for pid := range strings.FieldsSeq(string(readSmall(thread + "/children"))) {
				dirs = append(dirs, "/proc/"+pid)
			}
		}
	}
	p.family.dirs, p.family.listed = dirs[1:], time.Now()
	return p.family.dirs
}

// descendantsNow does not trust the last list.
func (p *Process) descendantsNow() []string {
	p.family.Lock()
	p.family.dirs = nil
	p.family.Unlock()
	return p.descendants()
}

func threads(dir string) []string {
	tasks, err := os.Open(dir + "/task")
	if err != nil {
		return nil
	}
	defer func() { _ = tasks.Close() }()
	names, _ := tasks.Readdirnames(maxThreads)
	for i, name := range names {
		names[i] = dir + "/task/" + name
	}
	return names
}

// statFields splits what follows "pid (name)". The name may hold anything.
func statFields(dir string) [][]byte {
	stat := readSmall(dir + "/stat")
	return bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
}

// readSmall takes three system calls, where os.ReadFile takes eight.
func readSmall(path string) []byte {
	descriptor, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	defer func() { _ = syscall.Close(descriptor) }()
	buffer := make([]byte, 1024)
	size, _ := syscall.Read(descriptor, buffer)
	return buffer[:max(0, size)]
}

// hasEnded matters since the keeper may have another command by then.
func (p *Process) hasEnded() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}
