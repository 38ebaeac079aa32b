// Command server is "boneyard node --controlled" alone: server ASSIGNMENT ID CONFIG [DATA].
// Mutants are built from it, since it links in half the time.
package main

import (
	"context"
	"log"
	"os"
	"slices"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system"
)

func main() {
	args := slices.Concat(os.Args, []string{""})
	if len(args) < 5 {
		log.Fatal("usage: server ASSIGNMENT ID CONFIG [DATA]")
	}
	a, err := catalog.Find(args[1])
	if err != nil {
		log.Fatal(err)
	}
	file, err := textfile.Read(args[3])
	if err != nil {
		log.Fatal(err)
	}
	s, problems := config.Parse(file, a)
	if s == nil {
		log.Fatal(problems)
	}
	log.Fatal(system.Of(a.Name).Serve(context.Background(), system.Launch{Scenario: s, ID: args[2], Controlled: true, Data: args[4], Log: os.Stdout}))
}
