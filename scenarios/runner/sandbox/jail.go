package sandbox

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// layerBytes bounds what all servers write, where that must go to memory.
const layerBytes = 2 << 30

// Jail is the inner layer, as a worker has it for one submission. A nil Jail confines nothing.
type Jail struct {
	sandbox *Sandbox
	cell    Cell
	limits  Limits
	// executable is Boneyard, which only the roles of the reference are shown.
	executable string
	isolates   bool
	// outside has bubblewrap's arguments for what all commands see outside the cell.
	outside []string

	mu       sync.Mutex
	nextWalk time.Time
	// isBoneyard holds the programs that have been looked at.
	isBoneyard map[programKey]bool
}

// Enter is the first act of a worker. With isolates, which Run must have had too, it fails unless
// servers can have networks and folders of their own.
func (s *Sandbox) Enter(cell Cell, executable string, limits Limits, isolates bool) (*Jail, error) {
	if s.sharesMachine() {
		err := s.Account.Become()
		if err != nil {
			return nil, err
		}
	}
	process.Shield()
	j := &Jail{
		sandbox: s, cell: cell, limits: limits, executable: executable, isolates: isolates, outside: s.mounts(),
		nextWalk: time.Now().Add(diskInterval), isBoneyard: map[programKey]bool{},
	}
	if !isolates {
		return j, nil
	}
	err := j.tryIsolation()
	if err == nil {
		return j, nil
	}
	// The disk of a container is itself an overlay, and cannot hold the layers of another.
	unmounted := isolation.MountMemory(cell.layers(), layerBytes)
	if unmounted != nil {
		return nil, err
	}
	return j, j.tryIsolation()
}

// Isolates says whether each server gets a network and folders of its own.
func (j *Jail) Isolates() bool {
	return j != nil && j.isolates
}

// Shows says whether student code can see a path outside the folder of its run.
func (j *Jail) Shows(path string) bool {
	return j == nil || j.sandbox.Off || j.sandbox.shows(path)
}

func (j *Jail) tryIsolation() error {
	network, err := isolation.NewNetwork()
	if err != nil {
		return err
	}
	defer network.Close()
	view, err := j.Server(j.cell.runs())
	if err != nil {
		return err
	}
	defer view.Close()
	var output bytes.Buffer
	trial, err := view.Start(process.Spec{
		Command: []string{"/bin/sh", "-c", ": > trial"}, Dir: j.cell.home(), Output: &output, Network: network.Namespace(),
	})
	if err != nil {
		return err
	}
	exit := trial.Exit()
	if !exit.Success() {
		return fmt.Errorf("%s: %s", exit, strings.TrimSpace(output.String()))
	}
	return nil
}

// Build is the view of the fetch and the build. Its /tmp is on disk, since compilers need room.
func (j *Jail) Build() *View {
	if j == nil {
		return nil
	}
	return &View{jail: j, mounts: bind(j.cell.work(), j.cell.home(), j.cell.tmp()), tmp: []string{"--bind", j.cell.tmp(), "/tmp"}}
}

// Shared is the view of a command that writes where the build did, and in a folder of its own.
func (j *Jail) Shared(own string) *View {
	if j == nil {
		return nil
	}
	return &View{jail: j, mounts: bind(j.cell.work(), j.cell.home(), j.cell.tmp(), own), tmp: j.sandbox.inMemory("/tmp", scratchBytes)}
}

// WarmUp is Shared for a server's first start, which fills the caches in the home. The submission's
// folder is read-only unless that start is also its build.
func (j *Jail) WarmUp(own string, builds bool) *View {
	view := j.Shared(own)
	if !builds {
		view.mounts = append(view.mounts, "--remount-ro", j.cell.work())
	}
	return view
}

// Server is the view of one server in one run, through all its lives. If the jail isolates, what it
// writes to the submission or to the home goes to a layer of its own.
func (j *Jail) Server(own string) (*View, error) {
	view := j.Shared(own)
	if !j.Isolates() {
		return view, nil
	}
	var err error
	view.layers, err = os.MkdirTemp(j.cell.layers(), "")
	if err != nil {
		return nil, err
	}
	tmp := filepath.Join(view.layers, "tmp")
	err = os.Mkdir(tmp, 0o700)
	view.mounts = append(bind(own), "--bind", tmp, j.cell.tmp())
	for _, shared := range []string{j.cell.work(), j.cell.home()} {
		overlay := filepath.Join(j.cell.views(), filepath.Base(view.layers)+"-"+filepath.Base(shared))
		err = errors.Join(err, isolation.Overlay(shared, filepath.Join(view.layers, filepath.Base(shared)), overlay))
		view.overlays = append(view.overlays, overlay)
		view.mounts = append(view.mounts, "--bind", overlay, shared)
	}
	if err != nil {
		view.Close()
		return nil, err
	}
	return view, nil
}

func bind(folders ...string) (arguments []string) {
	for _, folder := range folders {
		arguments = append(arguments, "--bind", folder, folder)
	}
	return arguments
}

// Site is where a submission runs, as far as the jail knows it.
func (j *Jail) Site() toolchain.Site {
	if j == nil {
		return toolchain.Site{}
	}
	return toolchain.Site{Own: []string{string(j.cell)}, Sandbox: j.sandbox.Hidden()}
}
