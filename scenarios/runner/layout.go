package runner

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/ports"
	"github.com/boneyard/boneyard/scenarios/runner/internal/proxy"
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
	for _, s := range r.servers {
		err := r.wire(s)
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
	port, err := ports.Reserve()
	if err != nil {
		return err
	}
	s := &server{Server: description, port: port, dir: filepath.Join(r.dir, fmt.Sprint("server-", len(r.servers)+1))}
	s.output = newOutput(func() int {
		slot, _ := r.recorder.currentSlot()
		return slot
	})
	data := filepath.Join(s.dir, dataFolder)
	fill := strings.NewReplacer("{id}", s.ID, "{config}", filepath.Join(s.dir, configFile), "{data}", data, "{host}", ports.Host, "{port}", strconv.Itoa(port.Number))
	for _, word := range r.submission.Run[s.Role] {
		s.command = append(s.command, fill.Replace(word))
	}
	r.mu.Lock()
	r.servers = append(r.servers, s)
	r.mu.Unlock()
	if r.options.Isolate != nil {
		s.network, err = isolation.NewNetwork()
	}
	return errors.Join(err, os.MkdirAll(data, 0o755))
}

// wire opens a server's links to the others, and writes its config. In a network of its own, a link has
// the address on which its receiver listens in another. So all servers know each other by the same addresses.
func (r *run) wire(reader *server) error {
	view := slices.Clone(r.scenario.Servers)
	for i, other := range r.servers {
		view[i].Address = other.port.Address()
		if other == reader {
			continue
		}
		if reader.network == nil {
			view[i].Address = net.JoinHostPort(ports.Host, "0")
		}
		listener, err := reader.network.Listen(view[i].Address)
		if err != nil {
			return err
		}
		view[i].Address = listener.Addr().String()
		r.network.Route(proxy.Link{From: reader.ID, To: other.ID}, listener, other.target())
	}
	return os.WriteFile(filepath.Join(reader.dir, configFile), []byte(r.driver.Config(view)), 0o644)
}

func (r *run) isolate(s *server) (err error) {
	if r.options.Isolate != nil {
		s.folders, err = r.options.Isolate(s.dir)
	}
	return err
}
