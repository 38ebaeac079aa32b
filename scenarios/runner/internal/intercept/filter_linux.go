//go:build amd64 || arm64

package intercept

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// folderCalls have a folder's descriptor first, and then the path.
var folderCalls = []uint32{unix.SYS_OPENAT, unix.SYS_OPENAT2, unix.SYS_NEWFSTATAT, unix.SYS_STATX, unix.SYS_FACCESSAT, unix.SYS_FACCESSAT2, unix.SYS_READLINKAT}

// filter sends the calls with a path to the listener, and allows all others.
func filter() []unix.SockFilter {
	const numberOffset, architectureOffset = 0, 4
	const load, jumpIfEqual = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K
	watched := slices.Concat(plainCalls, folderCalls)
	program := []unix.SockFilter{
		{Code: load, K: architectureOffset},
		{Code: jumpIfEqual, K: architecture, Jf: uint8(len(watched) + 1)},
		{Code: load, K: numberOffset},
	}
	for i, number := range watched {
		program = append(program, unix.SockFilter{Code: jumpIfEqual, K: number, Jt: uint8(len(watched) - i)})
	}
	return append(program, unix.SockFilter{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ALLOW}, unix.SockFilter{Code: unix.BPF_RET, K: unix.SECCOMP_RET_USER_NOTIF})
}

// Install covers the calling thread and all that it starts, for good. The thread must be locked, and
// end with its goroutine. Another process must Serve the listener: a thread that starts a program
// cannot be paused, and Go would wait for it.
func Install() (listener *os.File, err error) {
	err = unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
	if err != nil {
		return nil, os.NewSyscallError("prctl", err)
	}
	code := filter()
	program := &unix.SockFprog{Len: uint16(len(code)), Filter: &code[0]}
	// With the first flag, which Linux has had since 5.19, a signal seldom interrupts a call.
	for _, flag := range []uintptr{unix.SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV, 0} {
		descriptor, _, errno := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, flag|unix.SECCOMP_FILTER_FLAG_NEW_LISTENER, uintptr(unsafe.Pointer(program)))
		if errno == 0 {
			return os.NewFile(descriptor, "seccomp"), nil
		}
		err = errno
	}
	return nil, os.NewSyscallError("seccomp", err)
}

// Available says why calls cannot be intercepted here, or gives nil.
var Available = sync.OnceValue(func() error {
	var system unix.Utsname
	var major, minor int
	_ = unix.Uname(&system)
	_, _ = fmt.Sscanf(unix.ByteSliceToString(system.Release[:]), "%d.%d", &major, &minor)
	if major < 5 || major == 5 && minor < 5 {
		return errors.New("it needs Linux 5.5 or later")
	}
	outcome := make(chan error)
	go tryOnSpareThread(outcome)
	return <-outcome
})

func tryOnSpareThread(outcome chan<- error) {
	runtime.LockOSThread()
	if unix.Gettid() == unix.Getpid() {
		// The main thread never ends, so it must stay without a filter.
		inner := make(chan error)
		go tryOnSpareThread(inner)
		outcome <- <-inner
		runtime.UnlockOSThread()
		return
	}
	listener, err := Install()
	_ = listener.Close()
	outcome <- err
}
