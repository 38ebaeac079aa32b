// Package reference lets any program that imports it be started as a server of the reference. So a course's
// tests need no boneyard executable.
package reference

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system"
)

// It takes over in init, before a test binary could refuse the arguments: node --controlled --data DIR ID CONFIG.
func init() {
	const arguments = 7
	if os.Getenv(runner.ReferenceVariable) == "" || len(os.Args) != arguments || os.Args[1] != "node" {
		return
	}
	ended := make(chan error)
	// The goroutine of init is tied to one thread, which would slow the server down.
	go func() { ended <- serve(os.Args[4], os.Args[5], os.Args[6]) }()
	fmt.Fprintln(os.Stderr, "boneyard:", <-ended)
	os.Exit(1)
}

func serve(data, id, path string) error {
	debug.SetGCPercent(400)
	file, err := textfile.Read(path)
	if err != nil {
		return err
	}
	a, err := config.Detect(file, catalog.All())
	if err != nil {
		return err
	}
	s, problems := config.Parse(file, a)
	if s == nil {
		return problems
	}
	return system.Of(a.Name).Serve(context.Background(), system.Launch{Scenario: s, ID: id, Controlled: true, Data: data, Log: os.Stdout})
}
