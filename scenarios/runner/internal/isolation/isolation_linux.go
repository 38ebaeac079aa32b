package isolation

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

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

// away runs f on this thread once that has left its network, and then brings it back.
func away(leave, f func() error) error {
	runtime.LockOSThread()
	origin, err := home()
	if err != nil {
		runtime.UnlockOSThread()
		return err
	}
	err = leave()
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
