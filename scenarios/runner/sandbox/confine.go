package sandbox

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

const (
	// maxTasks is the kernel's limit on one command's threads and processes. It stops a fork bomb
	// until Limits notices it.
	maxTasks     = 2048
	scratchBytes = 128 << 20
	maskBytes    = 4096
)

// Confine returns the inner layer, as runner.Options wants it. The executable is shown only to
// the roles that it plays itself, or a manifest could pass the reference off as its own.
func (s *Sandbox) Confine(cell Cell, executable string) func(command []string, dir string) []string {
	return s.confine(cell, executable, s.inMemory("/tmp", scratchBytes), cell.binds())
}

// ConfineBuild is Confine with /tmp on disk, since compilers need room.
func (s *Sandbox) ConfineBuild(cell Cell, executable string) func(command []string, dir string) []string {
	return s.confine(cell, executable, []string{"--bind", cell.tmp(), "/tmp"}, cell.binds())
}

func (s *Sandbox) inMemory(folder string, size int) []string {
	if s.Unsized {
		return []string{"--tmpfs", folder}
	}
	return []string{"--size", strconv.Itoa(size), "--tmpfs", folder}
}

func (s *Sandbox) confine(cell Cell, executable string, tmp, writable []string) func(command []string, dir string) []string {
	if s.Off {
		return nil
	}
	prefix := slices.Concat(
		[]string{s.Bwrap, "--unshare-user", "--unshare-pid", "--unshare-ipc", "--unshare-uts", "--die-with-parent", "--new-session", "--proc", "/proc", "--dev", "/dev"},
		s.inMemory("/dev/shm", scratchBytes), []string{"--remount-ro", "/dev"}, tmp, []string{"--setenv", "TMPDIR", "/tmp"})
	for _, folder := range systemFolders {
		prefix = append(prefix, "--ro-bind-try", folder, folder)
	}
	prefix = append(prefix, "--ro-bind-try", cell.accounts(), "/etc/passwd")
	// With systemd, the name servers are in a file under /run.
	resolver, err := filepath.EvalSymlinks("/etc/resolv.conf")
	if s.Online && err == nil && !s.shows(resolver) {
		prefix = append(prefix, "--ro-bind", resolver, resolver)
	}
	for _, folder := range s.Exposed {
		prefix = append(prefix, "--ro-bind", folder, folder)
	}
	// The other cells are hidden with their parent.
	for _, path := range append(slices.Clone(s.Hidden), filepath.Dir(string(cell))) {
		info, err := os.Stat(path)
		if err == nil && s.shows(path) && info.IsDir() {
			prefix = append(prefix, s.inMemory(path, maskBytes)...)
		} else if err == nil && s.shows(path) {
			prefix = append(prefix, "--ro-bind", "/dev/null", path)
		}
	}
	return func(command []string, dir string) []string {
		var own []string
		if command[0] == executable {
			own = []string{"--ro-bind", executable, executable}
		}
		return slices.Concat(prefix, writable, own,
			[]string{"--remount-ro", "/", "--chdir", dir, "--", s.Prlimit, fmt.Sprint("--nproc=", maxTasks), "--core=0", "--"}, command)
	}
}
