package process

import (
	"os"
	"path"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// spinnerNiceness leaves a thread a thirtieth of a processor that another wants too.
const spinnerNiceness = 15

var sleepCount = lazy.MustCompile(`(?m)^voluntary_ctxt_switches:\s*(\d+)`)

// spinnerCores are a quarter of the processors. A priority alone does little where the kernel shares time out by sessions.
var spinnerCores = sync.OnceValue(func() *unix.CPUSet {
	var cores unix.CPUSet
	_ = unix.SchedGetaffinity(0, &cores)
	kept := max(1, cores.Count()/4)
	for core := 0; cores.Count() > kept; core++ {
		cores.Clear(core)
	}
	return &cores
})

// Spinners finds the threads that wait in a busy loop, such as while (true) {}.
type Spinners struct {
	// running has the threads that were running at the last look, by their folders in /proc.
	running map[string]threadSample
}

type threadSample struct {
	sleeps string
	cpu    time.Duration
}

// Demote gives a low priority and few processors to each thread that has not slept since the last call. It counts those, and their processor time since then.
func (s *Spinners) Demote(processes []*Process) (count int, spun time.Duration) {
	before := s.running
	s.running = map[string]threadSample{}
	for _, p := range processes {
		for _, dir := range p.descendants() {
			for _, thread := range threads(dir) {
				now, isRunning := sampleThread(thread)
				if !isRunning {
					continue
				}
				s.running[thread] = now
				if now.sleeps == before[thread].sleeps {
					id, _ := strconv.Atoi(path.Base(thread))
					_ = unix.Setpriority(unix.PRIO_PROCESS, id, spinnerNiceness)
					_ = unix.SchedSetaffinity(id, spinnerCores())
					count++
					spun += now.cpu - before[thread].cpu
				}
			}
		}
	}
	return count, spun
}

func sampleThread(dir string) (sample threadSample, isRunning bool) {
	fields := statFields(dir)
	if len(fields) <= systemTimeField || string(fields[stateField]) != "R" {
		return sample, false
	}
	status, _ := os.ReadFile(dir + "/status")
	match := sleepCount.FindSubmatch(status)
	if match == nil {
		return sample, false
	}
	return threadSample{sleeps: string(match[1]), cpu: cpuTime(fields)}, true
}
