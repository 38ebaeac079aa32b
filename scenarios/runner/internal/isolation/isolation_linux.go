package isolation

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

const threadsNetwork = "/proc/thread-self/ns/net"

// home is opened before any thread leaves it.
var home = sync.OnceValues(func() (*os.File, error) { return os.Open(threadsNetwork) })

// NewNetwork makes one whose loopback is up.
func NewNetwork() (*Network, error) {
	n := &Network{}
	err := away(func() error {
		err := unix.Unshare(unix.CLONE_NEWNET)
		if err != nil {
			return err
		}
		return raiseLoopback()
	}, func() (err error) {
		n.namespace, err = os.Open(threadsNetwork)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("making a network namespace: %w", err)
	}
	return n, nil
}

func raiseLoopback() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer func() { _ = unix.Close(socket) }()
	request, _ := unix.NewIfreq("lo")
	request.SetUint16(unix.IFF_UP | unix.IFF_LOOPBACK | unix.IFF_RUNNING)
	return unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
}

// Inside runs f in a network namespace, or here if that is nil. The sockets and processes that f makes stay there.
func Inside(namespace *os.File, f func() error) error {
	if namespace == nil {
		return f()
	}
	return away(func() error { return enter(namespace) }, f)
}

// away runs f on this thread once that has left its network, and then brings it back. A process may lack the right
// to come back, so it then uses a thread that ends with f.
func away(leave, f func() error) error {
	if !canReturn() {
		return OnSpareThread(func() error {
			err := leave()
			if err != nil {
				return err
			}
			return f()
		})
	}
	runtime.LockOSThread()
	origin, _ := home()
	err := leave()
	if err == nil {
		err = f()
	}
	stranded := enter(origin)
	if stranded != nil {
		// The thread stays locked, so that no other goroutine gets it.
		return errors.Join(err, stranded)
	}
	runtime.UnlockOSThread()
	return err
}

// canReturn is false where the process's own network belongs to an outer user namespace.
var canReturn = sync.OnceValue(func() bool {
	origin, err := home()
	return err == nil && enter(origin) == nil
})

// Enter moves this thread into a network for good. It must be a spare one.
func Enter(namespace *os.File) error {
	if namespace == nil {
		return nil
	}
	return enter(namespace)
}

// unsharedVariable is set once the program has been started again.
const unsharedVariable = "BONEYARD_UNSHARED"

// GainNetworks starts this program again with the right to make networks, if it lacks that and can get it. It keeps its
// id, its arguments and its user.
func GainNetworks() {
	if CanMakeNetworks() || os.Getenv(unsharedVariable) != "" {
		return
	}
	unshare, missing := exec.LookPath("unshare")
	self, unknown := os.Executable()
	command := []string{unshare, "--map-current-user", "--keep-caps", "--"}
	if missing != nil || unknown != nil || exec.Command(unshare, append(slices.Clone(command[1:]), unshare, "--net", "true")...).Run() != nil {
		return
	}
	_ = syscall.Exec(unshare, slices.Concat(command, []string{self}, os.Args[1:]), append(os.Environ(), unsharedVariable+"=1"))
}

func enter(namespace *os.File) error {
	raw, err := namespace.SyscallConn()
	if err != nil {
		return err
	}
	closed := raw.Control(func(descriptor uintptr) { err = unix.Setns(int(descriptor), unix.CLONE_NEWNET) })
	return errors.Join(closed, err)
}

// WithholdCapabilities keeps the programs that this thread starts from inheriting its capabilities.
func WithholdCapabilities() {
	_ = unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0)
}

var escapeOption = strings.NewReplacer(`\`, `\\`, ",", `\,`, ":", `\:`).Replace

// Overlay makes a folder, view, that shows the folder shared. What is written there goes to the new folder layer instead.
func Overlay(shared, layer, view string) error {
	upper, work := filepath.Join(layer, "upper"), filepath.Join(layer, "work")
	err := errors.Join(os.MkdirAll(upper, 0o755), os.Mkdir(work, 0o755), os.MkdirAll(view, 0o755))
	if err != nil {
		return err
	}
	// Without volatile, each unmount would wait for the whole disk to be synced.
	options := fmt.Sprintf("lowerdir=%s,upperdir=%s,workdir=%s,userxattr,volatile", escapeOption(shared), escapeOption(upper), escapeOption(work))
	return os.NewSyscallError("mounting an overlay", unix.Mount("overlay", view, "overlay", 0, options))
}

// MountMemory puts a folder in memory.
func MountMemory(folder string, bytes int) error {
	return os.NewSyscallError("mounting a tmpfs", unix.Mount("tmpfs", folder, "tmpfs", 0, fmt.Sprint("size=", bytes)))
}

// Unmount does nothing where nothing is mounted.
func Unmount(folder string) {
	_ = unix.Unmount(folder, unix.MNT_DETACH)
}
