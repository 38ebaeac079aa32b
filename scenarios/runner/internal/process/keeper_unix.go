//go:build unix

package process

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
	"time"
)

const reportDescriptor = 3

// The keeper takes over in init, so that any program that imports the runner can be one, tests too.
func init() {
	if len(os.Args) > 1 && (os.Args[0] == keeperName || os.Args[0] == consoleKeeperName) {
		syscall.CloseOnExec(reportDescriptor)
		_ = json.NewEncoder(os.NewFile(reportDescriptor, "report")).Encode(keep(os.Args[1:]))
		syscall.Exit(0)
	}
}

// keeperAttributes puts the keeper out of reach of signals to the harness's process group.
func keeperAttributes(user *User) *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setsid: true}
	if user != nil {
		attributes.Credential = &syscall.Credential{Uid: uint32(user.UID), Gid: uint32(user.GID)}
	}
	return attributes
}

func keep(command []string) Exit {
	// A parent-death signal is tied to the thread that started the child.
	runtime.LockOSThread()
	adoptOrphans()
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)

	child := exec.Command(command[0], command[1:]...)
	child.Stdin, child.Stdout, child.Stderr, child.SysProcAttr = os.Stdin, os.Stdout, os.Stderr, childAttributes()
	if os.Args[0] == consoleKeeperName {
		child.Stdin = os.Stdout
		child.SysProcAttr.Setpgid, child.SysProcAttr.Setsid, child.SysProcAttr.Setctty = false, true, true
	}
	if err := child.Start(); err != nil {
		return Exit{NotStarted: true, Text: explain(command[0], err)}
	}
	pid := child.Process.Pid
	exited, childless := make(chan struct{}), make(chan struct{})
	var status syscall.WaitStatus
	go func() {
		defer close(childless)
		for {
			var reapedStatus syscall.WaitStatus
			reaped, err := syscall.Wait4(-1, &reapedStatus, 0, nil)
			if reaped == pid {
				status = reapedStatus
				close(exited)
			} else if err != nil && !errors.Is(err, syscall.EINTR) {
				return
			}
		}
	}()
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		stop <- syscall.SIGHUP
	}()
	select {
	case <-exited:
	case <-stop:
	}
	killDescendants(pid, exited, childless)
	if status.Signaled() {
		return Exit{Text: "signal: " + status.Signal().String()}
	}
	return Exit{Success: status.ExitStatus() == 0, Text: fmt.Sprintf("exit status %d", status.ExitStatus())}
}

// killDescendants works down the tree: the children of a killed process become the keeper's.
func killDescendants(group int, exited, childless <-chan struct{}) {
	_ = syscall.Kill(-group, syscall.SIGKILL)
	// Looking for strays is costly, and there seldom are any.
	select {
	case <-exited:
	case <-time.After(time.Second):
	}
	for {
		select {
		case <-childless:
			return
		case <-time.After(5 * time.Millisecond):
		}
		for _, pid := range children(group) {
			_, _ = syscall.Kill(-pid, syscall.SIGKILL), syscall.Kill(pid, syscall.SIGKILL)
		}
	}
}

func explain(program string, err error) string {
	_, missing := os.Stat(program)
	switch {
	case errors.Is(err, exec.ErrNotFound) && missing == nil, errors.Is(err, exec.ErrDot):
		return fmt.Sprintf("%s is not on PATH; write ./%[1]s for the file in the submission's folder", program)
	case errors.Is(err, exec.ErrNotFound):
		return program + " is not installed, or not on PATH"
	case errors.Is(err, fs.ErrPermission):
		return fmt.Sprintf("%s may not be executed; run chmod +x on it, or name its interpreter first", program)
	case errors.Is(err, fs.ErrNotExist) && missing == nil:
		return program + " names an interpreter that does not exist; check its #! line, and that its lines do not end in CRLF"
	case errors.Is(err, fs.ErrNotExist):
		return program + " does not exist; check the path, and that the build makes it"
	case errors.Is(err, syscall.ENOEXEC):
		return program + " is not a program for this machine; a script needs a #! line"
	}
	return err.Error()
}
