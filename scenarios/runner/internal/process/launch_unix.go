//go:build unix

package process

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// keeper is this very executable started again, to be a command's parent. It holds the reading end
// of a pipe from the harness, and kills all its descendants when that closes: on Stop, or because
// the harness died. It costs as much to start as a server, so it is used again.
type keeper struct {
	cmd    *exec.Cmd
	socket *net.UnixConn
}

var idle struct {
	sync.Mutex
	keepers []*keeper
}

// DismissKeepers ends the idle keepers, which would otherwise outlive the harness by a moment.
func DismissKeepers() {
	var all sync.WaitGroup
	for k := takeIdle(); k != nil; k = takeIdle() {
		all.Go(func() { _ = k.dismiss() })
	}
	all.Wait()
}

func takeIdle() (k *keeper) {
	idle.Lock()
	defer idle.Unlock()
	last := len(idle.keepers) - 1
	if last >= 0 {
		k, idle.keepers = idle.keepers[last], idle.keepers[:last]
	}
	return k
}

func (k *keeper) dismiss() error {
	_ = k.socket.Close()
	return k.cmd.Wait()
}

func socketPair() (ours *net.UnixConn, theirs *os.File, err error) {
	syscall.ForkLock.RLock()
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(pair[0])
		syscall.CloseOnExec(pair[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, nil, err
	}
	file, theirs := os.NewFile(uintptr(pair[0]), "keeper"), os.NewFile(uintptr(pair[1]), "harness")
	conn, err := net.FileConn(file)
	_ = file.Close()
	if err != nil {
		_ = theirs.Close()
		return nil, nil, err
	}
	ours, _ = conn.(*net.UnixConn)
	return ours, theirs, nil
}

func newKeeper() (*keeper, error) {
	self, err := executable()
	if err != nil {
		return nil, err
	}
	ours, theirs, err := socketPair()
	if err != nil {
		return nil, err
	}
	defer func() { _ = theirs.Close() }()
	// A session of its own puts it out of reach of signals to the harness's process group.
	cmd := &exec.Cmd{
		Path: self, Args: []string{keeperName}, Dir: "/", Env: []string{"GOMAXPROCS=1", "GORACE=atexit_sleep_ms=0"},
		ExtraFiles: []*os.File{theirs}, SysProcAttr: &syscall.SysProcAttr{Setsid: true},
	}
	forking.RLock()
	defer forking.RUnlock()
	err = cmd.Start()
	if err != nil {
		_ = ours.Close()
		return nil, fmt.Errorf("starting a keeper: %w", err)
	}
	return &keeper{cmd, ours}, nil
}

func (k *keeper) entrust(spec Spec, lifeline, output *os.File) error {
	descriptors := []int{int(lifeline.Fd()), int(output.Fd())}
	if spec.Network != nil {
		descriptors = append(descriptors, int(spec.Network.Fd()))
	}
	_, _, err := k.socket.WriteMsgUnix([]byte{0}, syscall.UnixRights(descriptors...), nil)
	if err == nil {
		err = writeJSON(k.socket, orderFor(spec))
	}
	if err != nil {
		_ = k.dismiss()
	}
	return err
}

// findKeeper passes over idle ones that have been killed meanwhile.
func findKeeper(spec Spec, lifeline, output *os.File) (*keeper, error) {
	for k := takeIdle(); k != nil; k = takeIdle() {
		err := k.entrust(spec, lifeline, output)
		if err == nil {
			return k, nil
		}
	}
	k, err := newKeeper()
	if err != nil {
		return nil, err
	}
	return k, k.entrust(spec, lifeline, output)
}

func (p *Process) launch(spec Spec, output *os.File) (wait func() evidence.Exit, err error) {
	spec.Dir, err = filepath.Abs(spec.Dir)
	if err != nil {
		return nil, err
	}
	lifeline, held, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = lifeline.Close() }()
	p.stop = func() { _ = held.Close() }
	k, err := findKeeper(spec, lifeline, output)
	if err != nil {
		p.stop()
		return nil, err
	}
	p.keeper = k.cmd.Process.Pid
	if spec.Intercept != nil {
		k.serveCalls(p.done, spec.Intercept)
	}
	return func() (exit evidence.Exit) {
		defer p.stop()
		err := json.NewDecoder(k.socket).Decode(&exit)
		if err != nil {
			return evidence.Exit{Signal: fmt.Sprintf("its keeper ended first (%v)", k.dismiss()), FromOutside: true}
		}
		idle.Lock()
		defer idle.Unlock()
		idle.keepers = append(idle.keepers, k)
		return exit
	}, nil
}

// Become makes this process the user's, for good.
func (u User) Become() error {
	return cmp.Or(syscall.Setgroups(nil), syscall.Setgid(u.GID), syscall.Setuid(u.UID))
}
