//go:build unix

package process

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
)

const (
	keeperName       = "boneyard-keeper"
	socketDescriptor = 3
	yieldingNiceness = 10
)

// The keeper takes over in init, so that any program that imports the runner can be one, tests too.
func init() {
	if os.Args[0] == keeperName {
		withholdDescriptors()
		serve(os.NewFile(socketDescriptor, "harness"))
		syscall.Exit(0)
	}
}

// withholdDescriptors keeps from every command what the harness's own caller has left open, such as a lock or a log.
func withholdDescriptors() {
	open, err := os.ReadDir(descriptorsFolder)
	if err != nil {
		syscall.Exit(1)
	}
	for _, entry := range open {
		descriptor, _ := strconv.Atoi(entry.Name())
		if descriptor >= socketDescriptor {
			syscall.CloseOnExec(descriptor)
		}
	}
}

// order is a Spec in bytes, since JSON would mend a path that is not UTF-8. Lists are joined by NUL.
type order struct {
	Command, Env, Dir             []byte
	Terminal, Yields, Intercepted bool
	User                          *User
}

func orderFor(spec Spec) order {
	return order{
		Command: []byte(strings.Join(spec.Command, "\x00")), Env: []byte(strings.Join(spec.Env, "\x00")), Dir: []byte(spec.Dir),
		Terminal: spec.Terminal, Yields: spec.Yields, Intercepted: spec.Intercept != nil, User: spec.User,
	}
}

func (o order) spec() Spec {
	return Spec{
		Command: strings.Split(string(o.Command), "\x00"), Env: strings.Split(string(o.Env), "\x00"), Dir: string(o.Dir),
		Terminal: o.Terminal, Yields: o.Yields, User: o.User,
	}
}

// serve keeps one command after another, until the harness closes the socket.
func serve(socket *os.File) {
	adoptOrphans()
	for {
		var o order
		files := receiveFiles()
		if len(files) < 2 || json.NewDecoder(socket).Decode(&o) != nil {
			return
		}
		spec := o.spec()
		if len(files) > 2 {
			spec.Network = files[2]
		}
		run := keep
		if o.Intercepted {
			run = keepIntercepted
		}
		// A filter and a network stay with a thread, and a parent-death signal is tied to the one that started the child.
		exit := isolation.OnSpareThread(func() evidence.Exit {
			isolation.WithholdCapabilities()
			return run(spec, files[0], files[1])
		})
		for _, file := range files {
			_ = file.Close()
		}
		_ = os.Chdir("/")
		if writeJSON(socket, exit) != nil {
			return
		}
	}
}

func receiveFiles() []*os.File {
	control := make([]byte, syscall.CmsgSpace(3*4))
	size, err := 0, error(syscall.EINTR)
	for errors.Is(err, syscall.EINTR) {
		_, size, _, _, err = syscall.Recvmsg(socketDescriptor, make([]byte, 1), control, 0)
	}
	return filesIn(control[:max(0, size)])
}

func filesIn(control []byte) (files []*os.File) {
	messages, _ := syscall.ParseSocketControlMessage(control)
	for _, message := range messages {
		descriptors, _ := syscall.ParseUnixRights(&message)
		for _, descriptor := range descriptors {
			syscall.CloseOnExec(descriptor)
			files = append(files, os.NewFile(uintptr(descriptor), "inherited"))
		}
	}
	return files
}

// writeJSON adds no newline, which the reader would leave in the socket.
func writeJSON(w io.Writer, value any) error {
	data, err := json.Marshal(value)
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

func startChild(spec Spec, lifeline, output *os.File) (*exec.Cmd, error) {
	// The program is looked for as the command itself would look for it.
	path := ""
	for _, pair := range spec.Env {
		value, isPath := strings.CutPrefix(pair, "PATH=")
		if isPath {
			path = value
		}
	}
	err := cmp.Or(os.Setenv("PATH", path), os.Chdir(spec.Dir))
	if err != nil {
		return nil, fmt.Errorf("its folder cannot be entered (%s)", err.Error())
	}
	child := exec.Command(spec.Command[0], spec.Command[1:]...)
	child.Env, child.Stdin, child.Stdout, child.Stderr, child.SysProcAttr = spec.Env, lifeline, output, output, childAttributes()
	if spec.User != nil {
		// The keeper stays root, so that the command cannot end it and get away.
		child.SysProcAttr.Credential = &syscall.Credential{Uid: uint32(spec.User.UID), Gid: uint32(spec.User.GID)}
	}
	if spec.Terminal {
		child.Stdin = output
		child.SysProcAttr.Setpgid, child.SysProcAttr.Setsid, child.SysProcAttr.Setctty = false, true, true
	}
	err = isolation.Enter(spec.Network)
	if err != nil {
		return nil, err
	}
	return child, child.Start()
}

func keep(spec Spec, lifeline, output *os.File) evidence.Exit {
	stop := make(chan os.Signal, 1)
	signal.Notify(stop, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	defer signal.Stop(stop)
	child, err := startChild(spec, lifeline, output)
	if err != nil {
		return notStarted(spec.Command[0], err)
	}
	defer func() { _ = child.Process.Release() }()
	pid := child.Process.Pid
	if spec.Yields {
		_ = syscall.Setpriority(syscall.PRIO_PGRP, pid, yieldingNiceness)
	}
	exited, childless, cut := make(chan struct{}), make(chan struct{}), make(chan struct{})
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
		defer close(cut)
		// The command shares the pipe, and may have made it non-blocking.
		for _, err := lifeline.Read(make([]byte, 1)); errors.Is(err, syscall.EAGAIN); _, err = lifeline.Read(make([]byte, 1)) {
			time.Sleep(10 * time.Millisecond)
		}
	}()
	select {
	case <-exited:
	case <-cut:
	case <-stop:
	}
	killDescendants(pid, exited, childless)
	if status.Signaled() {
		return evidence.Exit{Signal: status.Signal().String(), FromOutside: endsProcess(status.Signal())}
	}
	const shellOffset = 128
	return evidence.Exit{Status: status.ExitStatus(), FromOutside: endsProcess(syscall.Signal(status.ExitStatus() - shellOffset))}
}

func endsProcess(signal syscall.Signal) bool {
	return slices.Contains([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP, syscall.SIGXCPU, syscall.SIGXFSZ}, signal)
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
