package runner

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// These are in each server's own folder.
const (
	configFile = "config.txt"
	dataFolder = "data"
	workFolder = "work"
)

// layOut gives every server its port, its folder, its links and its config.
func (r *run) layOut(ctx context.Context) error {
	for _, description := range r.scenario.Servers {
		err := r.addServer(description)
		if err != nil {
			return err
		}
	}
	for _, port := range append([]hosting.Port{hosting.MainPort}, r.layout.Ports...) {
		err := r.wire(port)
		if err != nil {
			return err
		}
	}
	for _, s := range r.servers {
		r.configure(s)
	}
	r.warmUp(ctx)
	for _, s := range r.servers {
		err := r.renewFolder(s)
		if err == nil {
			s.files, err = r.Jail.Server(s.dir.Anchor)
		}
		if err != nil {
			return err
		}
		r.chooseArchive(s)
	}
	return nil
}

func (r *run) addServer(description scenarios.Server) error {
	if r.Submission.Run[description.Role] == nil {
		return (&evidence.Halt{Kind: evidence.NoCommand, Subject: description.Role}).Err()
	}
	s := &server{
		Record:    process.Record{ID: description.ID, Role: description.Role},
		startSlot: description.StartSlot,
		downSince: r.began,
		dir:       tree.At(filepath.Join(r.dir, fmt.Sprint("server-", len(r.servers)+1))),
	}
	s.Output = process.NewOutput(func() int {
		slot, _ := r.recorder.CurrentSlot()
		return slot
	})
	s.view = hosting.View{
		Self: s.ID, Host: process.Host, Config: s.dir.Join(configFile).String(), Data: s.dir.Join(dataFolder).String(),
		Listen: map[string]int{}, Dial: map[string]map[string]int{},
	}
	for _, other := range r.scenario.Servers {
		s.view.Dial[other.ID] = map[string]int{}
	}
	r.mu.Lock()
	r.servers = append(r.servers, s)
	r.mu.Unlock()
	var err error
	if r.hasOwnNetworks {
		s.network, err = isolation.NewNetwork()
	}
	return err
}

// configure fills a server's command and its config.
func (r *run) configure(s *server) {
	if r.host != nil {
		s.Command, s.config = r.host.Launch(r.commandOf(s.Role), s.view)
		return
	}
	fill := strings.NewReplacer("{id}", s.ID, "{config}", s.view.Config, "{data}", s.view.Data, "{host}", process.Host, "{port}", strconv.Itoa(s.port.Number))
	for _, word := range r.commandOf(s.Role) {
		s.Command = append(s.Command, fill.Replace(word))
	}
	peers := slices.Clone(r.scenario.Servers)
	for i, peer := range peers {
		peers[i].Address = process.Loopback(s.view.Dial[peer.ID][hosting.MainPort.Name])
	}
	s.config = r.driver.Config(peers)
}

// renewFolder leaves a server its config, an empty data folder, and nothing of an earlier start.
func (r *run) renewFolder(s *server) error {
	err := s.dir.Renew()
	if err == nil && r.layout.ConfigFile != "" {
		err = mirror(r.Submission.Dir, r.workDirOf(s), strings.Split(r.layout.ConfigFile, "/"), s.config)
	}
	if err != nil {
		return err
	}
	return errors.Join(s.dir.Join(dataFolder).MkdirAll(), s.dir.Join(configFile).Write(s.config), toolchain.WritePoolSettings(s.dir))
}

// workDirOf is a folder of the server's own if it looks for its config there.
func (r *run) workDirOf(s *server) tree.Path {
	if r.layout.ConfigFile == "" {
		return r.Submission.Dir
	}
	return s.dir.Join(workFolder)
}

// mirror fills a folder with links to all that another has, but for a file at some path. That is also written in the other's spelling of it.
func mirror(from, to tree.Path, path []string, text string) error {
	if runtime.GOOS == "windows" {
		// Only an administrator may make links there.
		return errors.Join(tree.Clone(from, to), to.Join(path...).Write(text))
	}
	problems, spellings := []error{to.MkdirAll()}, []string{path[0]}
	children, _ := from.List()
	for _, child := range children {
		name := child.Name()
		switch {
		case name == path[0]:
		case strings.EqualFold(name, path[0]) && runtime.GOOS == "linux":
			spellings = append(spellings, name)
		case !strings.EqualFold(name, path[0]):
			problems = append(problems, to.Join(name).Symlink(from.Join(name).String()))
		}
	}
	for _, name := range spellings {
		if len(path) == 1 {
			problems = append(problems, to.Join(name).Write(text))
		} else {
			problems = append(problems, mirror(from.Join(name), to.Join(name), path[1:], text))
		}
	}
	return errors.Join(problems...)
}
