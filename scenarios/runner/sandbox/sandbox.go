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

	// Online leaves the machine's network on, for downloading dependencies.
	Online bool

	// Bwrap and Prlimit are the tools' paths.
	Bwrap, Prlimit string
	// Unsized is set for a bubblewrap before 0.7, which cannot limit the size of a folder in memory.
	Unsized bool
	account *process.User
	missing bool
}

// Check finds the tools and the user, and tries both layers in a cell.
func (s *Sandbox) Check(ctx context.Context, trial Cell) (err error) {
	if s.User == "" && !s.Off && os.Geteuid() == 0 {
		s.User = "nobody"
	}
	err = s.findUser()
	if err != nil || s.Off {
		return err
	}
	for _, paths := range [][]string{s.Exposed, s.Hidden} {
		for i, path := range paths {
			paths[i], err = resolve(path)
			if err != nil {
				return textfile.Hintf("check the paths, such as those of --expose", "%v", err)
			}
		}
	}
	s.Bwrap, err = exec.LookPath("bwrap")
	if err == nil {
		s.Prlimit, err = exec.LookPath("prlimit")
	}
	if err == nil {
		help, _ := exec.CommandContext(ctx, s.Bwrap, "--help").Output()
		s.Unsized = !bytes.Contains(help, []byte("--size"))
		var output bytes.Buffer
		err = s.Run(ctx, trial, s.Confine(trial, s.Prlimit)([]string{"/bin/sh", "-c", ":"}, trial.Work()), &output)
		if err != nil {
			err = fmt.Errorf("%w: %s", err, strings.TrimSpace(output.String()))
		}
	}
	if err != nil {
		s.missing = true
		return textfile.Hintf(s.mend()+"; or pass --no-sandbox, which lets student code do all that you can", "no sandbox is available: %v", err)
	}
	return nil
}

// IsMissing says whether Check has failed because of the machine, and not of the settings.
func (s *Sandbox) IsMissing() bool {
	return s.missing
}

// mend names the setting that stands in the sandbox's way, where one shows.
func (s *Sandbox) mend() string {
	if s.Bwrap == "" || s.Prlimit == "" {
		return "install bubblewrap and util-linux"
	}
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
	return s.run(ctx, cell, nil, command, output)
}

// RunIsolating is Run for a worker that calls Isolate. It has every capability within the outer
// layer, and none outside it. What it starts has none at all.
func (s *Sandbox) RunIsolating(ctx context.Context, cell Cell, command []string, output io.Writer) error {
	return s.run(ctx, cell, []string{"--cap-add", "ALL"}, command, output)
}

func (s *Sandbox) run(ctx context.Context, cell Cell, rights, command []string, output io.Writer) error {
	err := s.writeAccounts(cell)
	if err != nil {
		return err
	}
	if s.account != nil {
		err := filepath.WalkDir(string(cell), func(path string, _ fs.DirEntry, err error) error {
			return errors.Join(err, os.Lchown(path, s.account.UID, s.account.GID))
		})
		if err != nil {
			return err
		}
	}
	if !s.Off {
		outer := []string{s.Bwrap, "--unshare-user", "--unshare-pid", "--die-with-parent", "--dev-bind", "/", "/", "--proc", "/proc"}
		if !s.Online {
			outer = append(outer, "--unshare-net")
		}
		command = slices.Concat(outer, rights, []string{"--"}, command)
	}
	p, err := process.Start(process.Spec{Command: command, Dir: string(cell), Env: s.environment(cell), Output: output, User: s.account})
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, p.Stop)()
	defer p.Stop()
	exit := p.Exit()
	if !exit.Success {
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
		// Go builds even where the manifest only says "go run", and would fill a server's /tmp.
		env = append(env, "HOME="+cell.home(), "GOTMPDIR="+cell.tmp(), "DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_NOLOGO=1")
	}
	if s.Off && s.account != nil {
		env = append(env, "MAVEN_OPTS=-Duser.home="+cell.home())
	}
	// A console submission must read T in the zone in which it was written.
	if !s.Off && !s.Online {
		// NuGet would try for half a minute to reach a network that is not there.
		env = append(env, "NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT=1", "NUGET_ENHANCED_NETWORK_RETRY_DELAY_MILLISECONDS=0")
	}
	zone, set := os.LookupEnv("TZ")
	if set {
		env = append(env, "TZ="+zone)
	}
	return append(append(env, s.Env...), "TMPDIR="+cell.runs())
}

// Shows says whether student code can see a path outside its own cell.
func (s *Sandbox) Shows(path string) bool {
	return s.Off || s.shows(path) || strings.HasPrefix(path, "/proc/") || strings.HasPrefix(path, "/dev/")
}

func (s *Sandbox) shows(path string) bool {
	return slices.ContainsFunc(slices.Concat(systemFolders, s.Exposed), func(folder string) bool {
		relative, err := filepath.Rel(folder, path)
		return err == nil && filepath.IsLocal(relative)
	})
}
