package sandbox

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// layerBytes bounds what all servers write, where that must go to memory.
const layerBytes = 2 << 30

// Isolate returns what gives each server its own folders, as runner.Options wants it. It is for a worker that
// RunIsolating has started, and fails if a trial does.
func (s *Sandbox) Isolate(cell Cell, executable string) (func(own string) (*isolation.Folders, error), error) {
	open := func(own string) (*isolation.Folders, error) { return s.layFolders(cell, executable, own) }
	err := errors.Join(os.MkdirAll(cell.layers(), 0o755), os.MkdirAll(cell.views(), 0o755))
	if err != nil {
		return nil, err
	}
	err = tryIsolation(open, cell)
	if err == nil {
		return open, nil
	}
	// The disk of a container is itself an overlay, and cannot hold the layers of another.
	if isolation.MountMemory(cell.layers(), layerBytes) != nil {
		return nil, err
	}
	return open, tryIsolation(open, cell)
}

func tryIsolation(open func(string) (*isolation.Folders, error), cell Cell) error {
	network, err := isolation.NewNetwork()
	if err != nil {
		return err
	}
	defer network.Close()
	folders, err := open(cell.runs())
	if err != nil {
		return err
	}
	defer folders.Remove()
	var output bytes.Buffer
	trial, err := process.Start(process.Spec{
		Command: folders.Confine([]string{"/bin/sh", "-c", ": > trial"}, cell.home()), Dir: cell.home(), Output: &output, Network: network.Namespace(),
	})
	if err != nil {
		return err
	}
	exit := trial.Exit()
	if !exit.Success {
		return fmt.Errorf("%s: %s", exit.Text, strings.TrimSpace(output.String()))
	}
	return nil
}

// layFolders shows the server a layer of its own over the submission and the home. Of the folders of all runs it sees only its own.
func (s *Sandbox) layFolders(cell Cell, executable, own string) (*isolation.Folders, error) {
	layers, err := os.MkdirTemp(cell.layers(), "")
	if err != nil {
		return nil, err
	}
	views := filepath.Join(cell.views(), filepath.Base(layers))
	folders := &isolation.Folders{Remove: func() {
		for _, shared := range cell.overlaid() {
			isolation.Unmount(filepath.Join(views, filepath.Base(shared)))
		}
		tree.Remove(views)
		tree.Remove(layers)
	}}
	tmp := filepath.Join(layers, "tmp")
	err = os.Mkdir(tmp, 0o755)
	binds := []string{"--bind", own, own, "--bind", tmp, cell.tmp()}
	for _, shared := range cell.overlaid() {
		view := filepath.Join(views, filepath.Base(shared))
		err = errors.Join(err, isolation.Overlay(shared, filepath.Join(layers, filepath.Base(shared)), view))
		binds = append(binds, "--bind", view, shared)
	}
	if err != nil {
		folders.Remove()
		return nil, err
	}
	folders.Confine = s.confine(cell, executable, s.inMemory("/tmp", scratchBytes), binds)
	return folders, nil
}

// ConfineWarmUp is Confine for a server's first start, which fills the caches in the home. The
// submission's folder is read-only unless that start is also its build.
func (s *Sandbox) ConfineWarmUp(cell Cell, executable string, builds bool) func(command []string, dir string) []string {
	binds := cell.binds()
	if !builds {
		binds = slices.Concat(binds, []string{"--remount-ro", cell.Work()})
	}
	return s.confine(cell, executable, s.inMemory("/tmp", scratchBytes), binds)
}
