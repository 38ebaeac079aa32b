package process

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strconv"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

const descriptorsFolder = "/proc/self/fd"

// executable works even if the file has been replaced or removed since the start.
func executable() (string, error) {
	return "/proc/self/exe", nil
}

// adoptOrphans makes descendants that lose their parent the keeper's children, daemons too.
func adoptOrphans() {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
}

func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func children(int) (pids []int) {
	for _, p := range snapshot() {
		if p.parent == os.Getpid() {
			pids = append(pids, p.pid)
		}
	}
	return pids
}

type entry struct {
	pid, parent int
}

func snapshot() (all []entry) {
	names, _ := os.ReadDir("/proc")
	for _, name := range names {
		pid, err := strconv.Atoi(name.Name())
		if err != nil {
			continue
		}
		// The line is "pid (name) state parent ...", and the name may hold anything.
		stat, _ := os.ReadFile("/proc/" + name.Name() + "/stat")
		fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
		if len(fields) > 1 {
			parent, _ := strconv.Atoi(string(fields[1]))
			all = append(all, entry{pid, parent})
		}
	}
	return all
}

// treeLife lets the guards of runs that overlap share one look at all processes.
const treeLife = 80 * time.Millisecond

var recentTree struct {
	sync.Mutex
	below map[int][]int
	taken time.Time
}

// recentChildren is by parent, and must not be changed.
func recentChildren() map[int][]int {
	recentTree.Lock()
	defer recentTree.Unlock()
	if time.Since(recentTree.taken) > treeLife {
		recentTree.below = map[int][]int{}
		for _, p := range snapshot() {
			recentTree.below[p.parent] = append(recentTree.below[p.parent], p.pid)
		}
		recentTree.taken = time.Now()
	}
	return recentTree.below
}

// Measure counts this process's descendants, keepers aside. It stops once there are more than limit of them.
// Unless chosen is nil, only those commands count.
func Measure(limit int, chosen []*Process) (usage Usage) {
	below := recentChildren()
	var queue []int
	for _, keeper := range below[os.Getpid()] {
		if chosen == nil || slices.ContainsFunc(chosen, func(p *Process) bool { return p.keeper == keeper && !p.hasEnded() }) {
			queue = append(queue, below[keeper]...)
		}
	}
	for ; len(queue) > 0 && usage.Processes <= limit; queue = queue[1:] {
		queue = append(queue, below[queue[0]]...)
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", queue[0]))
		// One that has ended may be of the keeper's last command.
		if err == nil {
			usage.Processes++
		}
		for _, match := range statusAmount.FindAllSubmatch(status, -1) {
			amount, _ := strconv.Atoi(string(match[2]))
			if string(match[1]) == "Threads" {
				usage.MostThreads = max(usage.MostThreads, amount)
			} else {
				usage.Memory += int64(amount) << 10
			}
		}
	}
	return usage
}

var statusAmount = lazy.MustCompile(`(?m)^(RssAnon|RssShmem|VmSwap|Threads):\s*(\d+)`)

// Shield keeps other processes of this user from reading or tracing this one.
func Shield() {
	_ = unix.Prctl(unix.PR_SET_DUMPABLE, 0, 0, 0, 0)
}
