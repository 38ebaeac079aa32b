// Package sandbox isolates a submission with bubblewrap, in two layers.
//
// A worker, which is Boneyard again, runs in the outer layer: it has a network and a process table
// of its own. Each of the submission's commands runs in an inner layer, which sees only the
// system's folders and the submission's own. A worker that isolates gives each server a network of
// its own too, and a layer of its own over those folders.
package sandbox

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Sandbox says how to isolate. Check completes it.
type Sandbox struct {
	// Off runs everything unconfined.
	Off bool
	// User is whom to run as. Root's default in a sandbox is nobody, as limits do not bind root.
	User string
	// Exposed lists further folders to show, read-only, and Env further NAME=value pairs.
	Exposed, Env []string
	// Course lists the files and folders of the course that this run knows of.
	Course []string
	// Fetching says that a gateway to the registries is there.
	Fetching bool

	// Check sets the rest. Account is the User's, if there is one.
	Account *process.User
	Windows []Window
	// Masks lists what is hidden within the windows.
	Masks []string
	// Bwrap and Prlimit are the tools' paths.
	Bwrap, Prlimit string
	// StaffPath and StaffHome are the caller's, for a hint on what to expose.
	StaffPath, StaffHome string
	// Unsized is set for a bubblewrap before 0.7, which cannot limit the size of a folder in memory.
	Unsized bool
}

// Missing is the error of a machine that has no sandbox.
type Missing struct {
	Cause error
	// Mend names the setting that stands in the way.
	Mend string
}

func (m Missing) Error() string {
	return m.Unwrap().Error()
}

// Unwrap gives the diagnostic, with a hint that fits every command.
func (m Missing) Unwrap() error {
	return m.Or("")
}

// Or gives the diagnostic, with one more way out in its hint.
func (m Missing) Or(advice string) error {
	return textfile.Hintf(strings.TrimSuffix(m.Mend+"; or "+advice, "; or "), "no sandbox is available: %v", m.Cause)
}

// Check finds the user and the tools, settles what is visible, and tries both layers in a folder that every user may pass through.
func (s *Sandbox) Check(ctx context.Context, scratch string) error {
	if s.User == "" && !s.Off && os.Geteuid() == 0 {
		s.User = "nobody"
	}
	for i, path := range s.Course {
		// A worker has another folder.
		s.Course[i], _ = filepath.Abs(path)
	}
	s.StaffPath = os.Getenv("PATH")
	s.StaffHome, _ = os.UserHomeDir()
	err := s.findUser()
	if err != nil || s.Off {
		return err
	}
	err = s.findTools(ctx)
	if err != nil {
		return Missing{Cause: err, Mend: "install bubblewrap and util-linux, on Linux"}
	}
	err = s.openWindows()
	if err == nil {
		err = s.hideCourse()
	}
	if err != nil {
		return err
	}
	output, err := s.Try(ctx, scratch, "/bin/sh", "-c", ":")
	if err != nil {
		return Missing{Cause: fmt.Errorf("%w: %s", err, output), Mend: mendNamespaces()}
	}
	return nil
}

func (s *Sandbox) findTools(ctx context.Context) (err error) {
	s.Bwrap, err = exec.LookPath("bwrap")
	if err == nil {
		s.Prlimit, err = exec.LookPath("prlimit")
	}
	if err != nil {
		return err
	}
	help, _ := exec.CommandContext(ctx, s.Bwrap, "--help").Output()
	s.Unsized = !bytes.Contains(help, []byte("--size"))
	return nil
}

// Try runs a command of Boneyard's choice as a build would be run, in a new cell, and returns what it printed.
func (s *Sandbox) Try(ctx context.Context, scratch string, command ...string) (string, error) {
	cell, err := NewCell(scratch)
	defer cell.Remove()
	if err == nil {
		err = s.Hand(cell)
	}
	if err != nil {
		return "", err
	}
	spec := process.Spec{Command: command, Dir: cell.work()}
	if !s.Off {
		jail := &Jail{sandbox: s, cell: cell, outside: s.mounts()}
		spec = jail.Build().confine(spec, nil)
	}
	var output bytes.Buffer
	spec.Command, spec.Output, spec.User = s.outerLayer(nil, spec.Command), &output, s.Account
	err = s.run(ctx, cell, spec)
	return strings.TrimSpace(output.String()), err
}

// sharesMachine says that only the account keeps student code from the grader, as on Gradescope.
func (s *Sandbox) sharesMachine() bool {
	return s.Off && s.Account != nil
}

// hidesByAccount says that the executable is closed to that account. This needs ownProgram.
func (s *Sandbox) hidesByAccount() bool {
	return s.sharesMachine() && runtime.GOOS == "linux"
}

// mendNamespaces names the setting that forbids them, where one shows.
func mendNamespaces() string {
	for _, setting := range []struct{ name, forbidding, allowing string }{
		{"kernel.apparmor_restrict_unprivileged_userns", "1", "0"}, {"kernel.unprivileged_userns_clone", "0", "1"}, {"user.max_user_namespaces", "0", "15000"},
	} {
		value, _ := os.ReadFile("/proc/sys/" + strings.ReplaceAll(setting.name, ".", "/"))
		if strings.TrimSpace(string(value)) == setting.forbidding {
			return fmt.Sprintf("allow user namespaces with: sudo sysctl -w %s=%s", setting.name, setting.allowing)
		}
	}
	return "allow user namespaces (in a container: no seccomp or AppArmor profile, and an unmasked /proc), and let the sandbox's user reach TMPDIR and what you expose"
}

func (s *Sandbox) findUser() error {
	if s.User == "" {
		return nil
	}
	found, err := user.Lookup(s.User)
	if err != nil || os.Geteuid() != 0 {
		return textfile.Hintf("--user needs root, and an account that exists", "cannot run as %q", s.User)
	}
	s.Account = &process.User{}
	s.Account.UID, _ = strconv.Atoi(found.Uid)
	s.Account.GID, _ = strconv.Atoi(found.Gid)
	return nil
}

// Run runs a worker for a cell in the outer layer, until that ends or ctx does. Nothing that it started is left
// afterwards. One that isolates has every capability within that layer, and none outside it. What it starts has none at all.
func (s *Sandbox) Run(ctx context.Context, cell Cell, worker []string, isolates bool, output io.Writer) error {
	var rights []string
	if isolates {
		rights = []string{"--cap-add", "ALL"}
	}
	spec := process.Spec{Command: s.outerLayer(rights, worker), Dir: string(cell), Output: output, User: s.Account}
	if s.sharesMachine() {
		// It takes on the account in Enter, once it has read what the account must not.
		spec.User = nil
	}
	return s.run(ctx, cell, spec)
}

func (s *Sandbox) outerLayer(rights, command []string) []string {
	if s.Off {
		return command
	}
	outer := []string{s.Bwrap, "--unshare-user", "--unshare-pid", "--unshare-net", "--die-with-parent", "--dev-bind", "/", "/", "--proc", "/proc"}
	return slices.Concat(outer, rights, []string{"--"}, command)
}

func (s *Sandbox) run(ctx context.Context, cell Cell, spec process.Spec) error {
	spec.Env = s.environment(cell)
	p, err := process.Start(spec)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, p.Stop)()
	defer p.Stop()
	exit := p.Exit()
	if !exit.Success() {
		return errors.New(exit.String())
	}
	return nil
}
