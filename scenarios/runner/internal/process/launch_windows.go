package process

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"golang.org/x/sys/windows"
)

// job holds a command and all that it spawns. Windows kills them when its last handle is closed,
// so also when the harness dies, and no keeper is needed.
type job windows.Handle

func newJob() (job, error) {
	handle, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	// The second flag spares a crashed server the dialog that would keep it alive.
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | windows.JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
	_, err = windows.SetInformationJobObject(handle, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		_ = windows.CloseHandle(handle)
	}
	return job(handle), err
}

// enterOwnJob makes every later child end with the harness, also one that is not yet in a job of its own.
var enterOwnJob = sync.OnceFunc(func() {
	j, err := newJob()
	if err == nil {
		// An outer job may forbid it.
		_ = windows.AssignProcessToJobObject(windows.Handle(j), windows.CurrentProcess())
	}
})

var resumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

// adopt takes a process that was created suspended, so that it cannot have spawned anything yet.
func (j job) adopt(pid int) error {
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE|windows.PROCESS_SUSPEND_RESUME, false, uint32(pid))
	if err != nil {
		return err
	}
	defer func() { _ = windows.CloseHandle(process) }()
	err = windows.AssignProcessToJobObject(windows.Handle(j), process)
	if err != nil {
		return err
	}
	status, _, _ := resumeProcess.Call(uintptr(process))
	if status != 0 {
		return windows.NTStatus(status)
	}
	return nil
}

// accounting is JOBOBJECT_BASIC_ACCOUNTING_INFORMATION.
type accounting struct {
	_      [4]int64
	_, _   uint32
	active uint32
	_      uint32
}

// end returns when the job is empty, so that its ports and files are free.
func (j job) end() {
	_ = windows.TerminateJobObject(windows.Handle(j), 1)
	for limit := time.Now().Add(drainTime); time.Now().Before(limit); time.Sleep(time.Millisecond) {
		var counts accounting
		err := windows.QueryInformationJobObject(windows.Handle(j), windows.JobObjectBasicAccountingInformation,
			uintptr(unsafe.Pointer(&counts)), uint32(unsafe.Sizeof(counts)), nil)
		if err != nil || counts.active == 0 {
			break
		}
	}
	_ = windows.CloseHandle(windows.Handle(j))
}

func (p *Process) launch(spec Spec, output *os.File) (wait func() evidence.Exit, err error) {
	if spec.User != nil {
		return nil, errors.New("on Windows a command cannot be run as another user")
	}
	enterOwnJob()
	j, err := newJob()
	if err != nil {
		return nil, err
	}
	p.stop = sync.OnceFunc(j.end)
	cmd := exec.Command(programFor(spec.Command[0]), spec.Command[1:]...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = spec.Dir, spec.Env, output, output
	// A group of its own keeps Ctrl-C from it, which would look like the submission's failure.
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_SUSPENDED | windows.CREATE_NEW_PROCESS_GROUP}
	_, err = cmd.StdinPipe()
	if err != nil {
		p.stop()
		return nil, err
	}
	cause := cmd.Start()
	if cause != nil {
		p.stop()
		return func() evidence.Exit { return notStarted(spec.Command[0], cause) }, nil
	}
	err = j.adopt(cmd.Process.Pid)
	if err != nil {
		_, _ = cmd.Process.Kill(), cmd.Wait()
		p.stop()
		return nil, fmt.Errorf("putting a process into a job: %w", err)
	}
	return func() evidence.Exit {
		defer p.stop()
		_ = cmd.Wait()
		return evidence.Exit{Status: cmd.ProcessState.ExitCode()}
	}, nil
}

// programFor lets a manifest name Python as the grader's Linux does. Here python3 is mostly a link to the Microsoft Store.
func programFor(name string) string {
	if name != "python3" {
		return name
	}
	for _, other := range []string{"python", "py"} {
		path, err := exec.LookPath(other)
		if err == nil && !strings.EqualFold(filepath.Base(filepath.Dir(path)), "WindowsApps") {
			return path
		}
	}
	return name
}

// openTerminal gives a pipe. A pseudo-console would repaint lines instead of passing them on.
func openTerminal() (ours, theirs *os.File, err error) {
	return os.Pipe()
}

// DismissKeepers has nothing to do here.
func DismissKeepers() {}

// Become needs Unix.
func (User) Become() error {
	return errors.ErrUnsupported
}
