package sandbox

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// maxTasks is the kernel's limit on one command's threads and processes. It stops a fork bomb until Guard
	// notices it. It lies well above maxThreads, so that a leak is seen as one before it looks like a shortage.
	maxTasks     = 2 * maxThreads
	scratchBytes = 128 << 20
	maskBytes    = 4096
)

// View is the files that a command sees. A nil View has all of them.
type View struct {
	jail *Jail
	// tmp and mounts have bubblewrap's arguments for /tmp, and for the other folders that it may write.
	tmp, mounts []string
	// layers and overlays are those of an isolated server.
	layers   string
	overlays []string
}

// Start starts one of the submission's commands.
func (v *View) Start(spec process.Spec) (*process.Process, error) {
	switch {
	case v == nil:
	case v.jail.sandbox.sharesMachine():
		// Without a program between, /proc/self/exe in a command or after #! would be Boneyard.
		spec.Command = append([]string{"/bin/sh", "-c", `exec "$@"`, "sh"}, spec.Command...)
	case !v.jail.sandbox.Off:
		spec = v.confine(spec, nil)
	}
	return process.Start(spec)
}

// StartReference is Start for a command of Boneyard's own, whose executable no other is shown.
func (v *View) StartReference(spec process.Spec) (*process.Process, error) {
	switch {
	case v == nil:
	case v.jail.sandbox.hidesByAccount():
		spec.Command = append([]string{ownProgram}, spec.Command[1:]...)
	case !v.jail.sandbox.Off:
		spec = v.confine(spec, []string{"--ro-bind", v.jail.executable, v.jail.executable})
	}
	return process.Start(spec)
}

// confine leaves it to bubblewrap to enter the command's folder, which may have become a link.
func (v *View) confine(spec process.Spec, more []string) process.Spec {
	s := v.jail.sandbox
	spec.Command = slices.Concat(
		[]string{s.Bwrap, "--unshare-user", "--unshare-pid", "--unshare-ipc", "--unshare-uts", "--die-with-parent", "--new-session"},
		// Programs look their host's name up, and no other resolves without a network.
		[]string{"--hostname", "localhost"},
		[]string{"--proc", "/proc", "--dev", "/dev"}, s.inMemory("/dev/shm", scratchBytes), []string{"--remount-ro", "/dev"},
		v.tmp, []string{"--setenv", "TMPDIR", "/tmp"},
		v.jail.outside, []string{"--ro-bind-try", v.jail.cell.accounts(), "/etc/passwd"}, v.mounts, more,
		[]string{"--remount-ro", "/", "--chdir", spec.Dir},
		[]string{"--", s.Prlimit, fmt.Sprint("--nproc=", maxTasks), "--core=0", "--"}, spec.Command)
	spec.Dir = "/"
	return spec
}

// Close may be called once nothing runs in the view.
func (v *View) Close() {
	if v == nil {
		return
	}
	for _, overlay := range v.overlays {
		isolation.Unmount(overlay)
		tree.Discard(overlay)
	}
	tree.Discard(v.layers)
}

func (s *Sandbox) inMemory(folder string, size int) []string {
	if s.Unsized {
		return []string{"--tmpfs", folder}
	}
	return []string{"--size", strconv.Itoa(size), "--tmpfs", folder}
}

// Show adds a folder of the grader's, read-only.
func (v *View) Show(folder string) {
	if v != nil {
		v.mounts = append(v.mounts, "--ro-bind", folder, folder)
	}
}
