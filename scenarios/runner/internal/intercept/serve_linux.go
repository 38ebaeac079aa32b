//go:build amd64 || arm64

package intercept

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	pollMilliseconds = 200
	pageBytes        = 4096
	// These bound what is read of a program's arguments, and of its environment.
	maxTexts, maxTextBytes = 4096, 128 << 10
)

// notification is the kernel's seccomp_notif.
type notification struct {
	id        uint64
	thread    uint32
	_         uint32
	number    uint32
	_         uint32
	_         uint64
	arguments [6]uint64
}

// response is its seccomp_notif_resp.
type response struct {
	id    uint64
	_     int64
	_     int32
	flags uint32
}

// Serve handles calls until no process is left, or done is closed. It closes the listener.
func Serve(listener *os.File, done <-chan struct{}, handle Handler) {
	defer func() { _ = listener.Close() }()
	descriptor := listener.Fd()
	// Linux 6.6 and later then switch between the caller and this thread at once.
	_, _, _ = unix.Syscall(unix.SYS_IOCTL, descriptor, unix.SECCOMP_IOCTL_NOTIF_SET_FLAGS, unix.SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP)
	for {
		polled := []unix.PollFd{{Fd: int32(descriptor), Events: unix.POLLIN}}
		_, _ = unix.Poll(polled, pollMilliseconds)
		select {
		case <-done:
			return
		default:
		}
		if polled[0].Revents&unix.POLLIN != 0 {
			answer(descriptor, handle)
		} else if polled[0].Revents != 0 {
			return
		}
	}
}

func answer(listener uintptr, handle Handler) {
	var n notification
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, listener, unix.SECCOMP_IOCTL_NOTIF_RECV, uintptr(unsafe.Pointer(&n)))
	if errno != 0 {
		return
	}
	call := n.call()
	stop := call.Path != "" && handle(call)
	goOn := response{id: n.id, flags: unix.SECCOMP_USER_NOTIF_FLAG_CONTINUE}
	_, _, errno = unix.Syscall(unix.SYS_IOCTL, listener, unix.SECCOMP_IOCTL_NOTIF_SEND, uintptr(unsafe.Pointer(&goOn)))
	if stop && errno == 0 {
		_ = unix.Kill(int(n.thread), unix.SIGSTOP)
	}
}

func (n *notification) call() Call {
	origin, address := "cwd", n.arguments[0]
	if slices.Contains(folderCalls, n.number) {
		address = n.arguments[1]
		if int32(n.arguments[0]) != unix.AT_FDCWD {
			origin = fmt.Sprint("fd/", int32(n.arguments[0]))
		}
	}
	call := Call{Path: n.text(address), Dir: func() string {
		dir, _ := os.Readlink(fmt.Sprintf("/proc/%d/%s", n.thread, origin))
		return dir
	}}
	if n.number == unix.SYS_EXECVE {
		call.Program = func() ([]string, []string) { return n.texts(n.arguments[1]), n.texts(n.arguments[2]) }
	}
	return call
}

// read fills a buffer from the caller's memory, and reports whether it could.
func (n *notification) read(address uint64, buffer []byte) bool {
	local := []unix.Iovec{{Base: &buffer[0], Len: uint64(len(buffer))}}
	size, _ := unix.ProcessVMReadv(int(n.thread), local, []unix.RemoteIovec{{Base: uintptr(address), Len: len(buffer)}}, 0)
	return size == len(buffer)
}

// text reads a C string page by page, since the next page may not be mapped.
func (n *notification) text(address uint64) string {
	var text []byte
	for len(text) < maxTextBytes {
		page := make([]byte, pageBytes-address%pageBytes)
		if !n.read(address, page) {
			break
		}
		part, _, ends := bytes.Cut(page, []byte{0})
		text, address = append(text, part...), address+uint64(len(page))
		if ends {
			return string(text)
		}
	}
	return ""
}

func (n *notification) texts(address uint64) (texts []string) {
	pointer := make([]byte, 8)
	for ; len(texts) < maxTexts && n.read(address, pointer) && binary.NativeEndian.Uint64(pointer) != 0; address += 8 {
		texts = append(texts, n.text(binary.NativeEndian.Uint64(pointer)))
	}
	return texts
}
