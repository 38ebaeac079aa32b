package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/ports"
)

// These are in each server's own folder.
const (
	configFile = "config.txt"
	dataFolder = "data"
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
		err := r.configure(s)
		if err != nil {
			return err
		}
	}
	r.warmUp(ctx)
	for _, s := range r.servers {
		err := r.isolate(s)
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) addServer(description scenarios.Server) error {
	if r.submission.Run[description.Role] == nil {
		return stop{scenarios.Failf("start", "The submission has no command for the role %s.", description.Role)}
	}
	s := &server{Server: description, dir: filepath.Join(r.dir, fmt.Sprint("server-", len(r.servers)+1))}
	s.output = newOutput(func() int {
		slot, _ := r.recorder.currentSlot()
		return slot
	})
	s.view = hosting.View{
		Self: s.ID, Host: ports.Host, Config: filepath.Join(s.dir, configFile), Data: filepath.Join(s.dir, dataFolder),
		Listen: map[string]int{}, Dial: map[string]map[string]int{},
	}
	for _, other := range r.scenario.Servers {
		s.view.Dial[other.ID] = map[string]int{}
	}
	r.mu.Lock()
	r.servers = append(r.servers, s)
	r.mu.Unlock()
	var err error
	if r.options.Isolate != nil {
		s.network, err = isolation.NewNetwork()
	}
	return errors.Join(err, os.MkdirAll(s.view.Data, 0o755))
}

// configure fills a server's command, and writes its config.
func (r *run) configure(s *server) error {
	var config string
	if r.host != nil {
		s.command, config = r.host.Launch(r.submission.Run[s.Role], s.view)
		return os.WriteFile(s.view.Config, []byte(config), 0o644)
	}
	fill := strings.NewReplacer("{id}", s.ID, "{config}", s.view.Config, "{data}", s.view.Data, "{host}", ports.Host, "{port}", strconv.Itoa(s.port.Number))
	for _, word := range r.submission.Run[s.Role] {
		s.command = append(s.command, fill.Replace(word))
	}
	peers := slices.Clone(r.scenario.Servers)
	for i, peer := range peers {
		peers[i].Address = loopback(s.view.Dial[peer.ID][hosting.MainPort.Name])
	}
	return os.WriteFile(s.view.Config, []byte(r.driver.Config(peers)), 0o644)
}

func (r *run) isolate(s *server) (err error) {
	if r.options.Isolate != nil {
		s.folders, err = r.options.Isolate(s.dir)
	}
	return err
}
