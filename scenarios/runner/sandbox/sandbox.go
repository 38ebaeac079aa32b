// Package sandbox isolates a submission with bubblewrap, in two layers.
//
// A worker, which is Boneyard again, runs in the outer layer: it has a network and a process table
// of its own. Each of the submission's commands runs in an inner layer, which shares that network
// and sees only the system's folders and the submission's own.
package sandbox

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// systemFolders are visible, read-only, where they exist.
var systemFolders = []string{"/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/etc", "/opt"}

const (
	// maxTasks is the kernel's limit on one command's threads and processes. It stops a fork bomb
	// until Limits notices it.
	maxTasks     = 2048
	scratchBytes = 128 << 20
)

// Sandbox says how to isolate. Check completes it.
type Sandbox struct {
	// Off runs everything unconfined.
	Off bool
	// User is whom to run as. Root's default in a sandbox is nobody, as limits do not bind root.
	User string
	// Exposed lists further folders to show, read-only, and Env further NAME=value pairs.
	Exposed, Env []string
	// Hidden lists what must not be seen even if it lies in a visible folder.
	Hidden []string

	// Bwrap and Prlimit are the tools' paths.
	Bwrap, Prlimit string
	account        *process.User
}

// Cell is the folder of one submission's grading.
type Cell string

// Work holds the submission.
func (c Cell) Work() string { return filepath.Join(string(c), "work") }

func (c Cell) home() string { return filepath.Join(string(c), "home") }
func (c Cell) runs() string { return filepath.Join(string(c), "runs") }

// NewCell makes one in a folder that every user may pass through.
func NewCell(parent string) (Cell, error) {
	dir, err := os.MkdirTemp(parent, "cell-")
	if err != nil {
		return "", err
	}
	c := Cell(dir)
	return c, errors.Join(os.Mkdir(c.Work(), 0o755), os.Mkdir(c.home(), 0o755), os.Mkdir(c.runs(), 0o755))
}

// Check finds the tools and the user, and tries both layers in a cell.
func (s *Sandbox) Check(ctx context.Context, trial Cell) (err error) {
	if s.User == "" && !s.Off && os.Geteuid() == 0 {
		s.User = "nobody"
	}
	if err := s.findUser(); err != nil || s.Off {
		return err
	}
	for _, paths := range [][]string{s.Exposed, s.Hidden} {
		for i, path := range paths {
			if paths[i], err = resolve(path); err != nil {
				return err
			}
		}
	}
	if s.Bwrap, err = exec.LookPath("bwrap"); err == nil {
		s.Prlimit, err = exec.LookPath("prlimit")
	}
	if err == nil {
		var output bytes.Buffer
		if err = s.Run(ctx, trial, s.Confine(trial, s.Prlimit)([]string{"/bin/sh", "-c", ":"}, trial.Work()), &output); err != nil {
			err = fmt.Errorf("%w: %s", err, strings.TrimSpace(output.String()))
		}
	}
	if err != nil {
		return textfile.Hintf("install bubblewrap and allow user namespaces; or pass --no-sandbox, which lets student code do all that you can",
			"no sandbox is available: %v", err)
	}
	return nil
}

func resolve(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

func (s *Sandbox) findUser() error {
	if s.User == "" {
		return nil
	}
	found, err := user.Lookup(s.User)
	if err != nil || os.Geteuid() != 0 {
		return textfile.Hintf("--user needs root, and an account that exists", "cannot run as %q", s.User)
	}
	s.account = &process.User{}
	s.account.UID, _ = strconv.Atoi(found.Uid)
	s.account.GID, _ = strconv.Atoi(found.Gid)
	return nil
}

// Run gives a cell to the user and runs a command for it in the outer layer, until that ends or
// ctx does. Nothing that it started is left afterwards.
func (s *Sandbox) Run(ctx context.Context, cell Cell, command []string, output io.Writer) error {
	if s.account != nil {
		err := filepath.WalkDir(string(cell), func(path string, _ fs.DirEntry, err error) error {
			return errors.Join(err, os.Lchown(path, s.account.UID, s.account.GID))
		})
		if err != nil {
			return err
		}
	}
	if !s.Off {
		command = append([]string{s.Bwrap, "--unshare-user", "--unshare-net", "--unshare-pid", "--die-with-parent",
			"--dev-bind", "/", "/", "--proc", "/proc", "--"}, command...)
	}
	p, err := process.Start(process.Spec{Command: command, Dir: string(cell), Env: s.environment(cell), Output: output, User: s.account})
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, p.Stop)()
	defer p.Stop()
	if exit := p.Exit(); !exit.Success {
		return errors.New(exit.Text)
	}
	return nil
}

func (s *Sandbox) environment(cell Cell) []string {
	var env []string
	if s.Off {
		env = os.Environ()
	} else {
		path := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return !s.shows(dir) })
		env = []string{"PATH=" + strings.Join(append(path, "/usr/local/bin", "/usr/bin", "/bin"), ":"), "LANG=C.UTF-8"}
	}
	if !s.Off || s.account != nil {
		env = append(env, "HOME="+cell.home())
	}
	// A console submission must read T in the zone in which it was written.
	if zone, set := os.LookupEnv("TZ"); set {
		env = append(env, "TZ="+zone)
	}
	return append(append(env, s.Env...), "TMPDIR="+cell.runs())
}

func (s *Sandbox) shows(path string) bool {
	return slices.ContainsFunc(slices.Concat(systemFolders, s.Exposed), func(folder string) bool {
		relative, err := filepath.Rel(folder, path)
		return err == nil && filepath.IsLocal(relative)
	})
}

// Confine returns the inner layer, as runner.Options wants it. The executable is shown only to
// the roles that it plays itself, or a manifest could pass the reference off as its own.
func (s *Sandbox) Confine(cell Cell, executable string) func(command []string, dir string) []string {
	if s.Off {
		return nil
	}
	size := strconv.Itoa(scratchBytes)
	prefix := []string{s.Bwrap, "--unshare-user", "--unshare-pid", "--unshare-ipc", "--unshare-uts", "--die-with-parent", "--new-session",
		"--proc", "/proc", "--dev", "/dev", "--size", size, "--tmpfs", "/dev/shm", "--remount-ro", "/dev",
		"--size", size, "--tmpfs", "/tmp", "--setenv", "TMPDIR", "/tmp"}
	for _, folder := range systemFolders {
		prefix = append(prefix, "--ro-bind-try", folder, folder)
	}
	for _, folder := range s.Exposed {
		prefix = append(prefix, "--ro-bind", folder, folder)
	}
	// The other cells are hidden with their parent.
	for _, path := range append(slices.Clone(s.Hidden), filepath.Dir(string(cell))) {
		if info, err := os.Stat(path); err == nil && s.shows(path) && info.IsDir() {
			prefix = append(prefix, "--size", "4096", "--tmpfs", path)
		} else if err == nil && s.shows(path) {
			prefix = append(prefix, "--ro-bind", "/dev/null", path)
		}
	}
	for _, folder := range []string{cell.Work(), cell.home(), cell.runs()} {
		prefix = append(prefix, "--bind", folder, folder)
	}
	return func(command []string, dir string) []string {
		var own []string
		if command[0] == executable {
			own = []string{"--ro-bind", executable, executable}
		}
		return slices.Concat(prefix, own,
			[]string{"--remount-ro", "/", "--chdir", dir, "--", s.Prlimit, fmt.Sprint("--nproc=", maxTasks), "--core=0", "--"}, command)
	}
}
