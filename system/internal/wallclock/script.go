package wallclock

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// Play follows a client's script from the start of slot 1, until it or the last slot ends. The
// context that ask gets ends with that slot.
func Play(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer, ask func(ctx context.Context, number int64, request scenarios.Request)) error {
	clock, err := New(s, time.Now())
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintf(out, "client %s: %s\n", id, clock)
	ctx, stop := context.WithDeadline(ctx, clock.End())
	// Calls that are still open may outlive the script.
	context.AfterFunc(ctx, stop)
	script, number := s.Client(id), int64(0)
	again := script.Loop && slices.ContainsFunc(script.Steps, func(step scenarios.Step) bool { return !step.IsWait() })
	for first := SleepUntil(ctx, clock.StartOf(1)); first || again; first = false {
		for _, step := range script.Steps {
			if !SleepUntil(ctx, time.Now().Add(step.Wait)) {
				return nil
			}
			if !step.IsWait() {
				number++
				ask(ctx, number, step.Request)
			}
		}
	}
	return nil
}
