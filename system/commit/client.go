package commit

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/commitpb"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/wallclock"
)

// RunClient runs one of the scenario's clients on the wall clock, and prints each first outcome.
func RunClient(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer) error {
	servers, err := shell.DialAll(s)
	if err != nil {
		return err
	}
	defer servers.Close()
	// The participants remember the serials of this client's earlier runs.
	name := id + "@" + time.Now().Format("20060102-150405.000")
	return wallclock.Play(ctx, s, id, out, func(ctx context.Context, number int64, request scenarios.Request) {
		t := &commitpb.Transaction{
			Serial: &commitpb.Serial{Client: name, Number: number}, ThreePhase: request.Op == "3pc", Vetoes: strings.Fields(request.Args["vetoes"]),
		}
		asking, stop := context.WithCancel(ctx)
		defer stop()
		answers := make(chan string, len(servers.Conns))
		for server, conn := range servers.Conns {
			go shell.Retry(asking, func() error {
				outcome, err := commitpb.NewParticipantClient(conn).Run(asking, t)
				if err == nil {
					answers <- fmt.Sprint(outcome.State, " from ", server)
				}
				return err
			})
		}
		answer := "no answer before the end"
		select {
		case answer = <-answers:
		case <-ctx.Done():
		}
		_, _ = fmt.Fprintf(out, "(%s,%d) %s: %s\n", id, number, request.Text, answer)
	})
}
