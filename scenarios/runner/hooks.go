package runner

import (
	"cmp"
	"context"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// tickPause is how long something may be due before the course's tick is called, and again.
	tickPause = 200 * time.Millisecond
	readyTick = 50 * time.Millisecond
)

// Hook implements clock.Hooked.
func (r *run) Hook(ctx context.Context, moment hosting.Moment) error {
	if r.host == nil {
		return nil
	}
	if moment == hosting.SlotBegun {
		err := r.applyConditions(ctx)
		if err != nil {
			return err
		}
	}
	slot, _ := r.recorder.CurrentSlot()
	return r.host.Hook(steering{r, ctx}, moment, slot)
}

// setUp is for the servers that have just started, before any fault.
func (r *run) setUp(ctx context.Context) error {
	if !r.layout.SetsUp {
		return nil
	}
	r.network.Set(links.OpenAll)
	defer r.network.Set(links.HoldAll)
	return r.Hook(ctx, hosting.Started)
}

// awaitHostsWord asks the course whether a server that listens is ready, until the time for its start is over.
func (r *run) awaitHostsWord(ctx, patient context.Context, s *server) error {
	for {
		isReady, err := r.host.IsReady(steering{r, ctx}, s.ID)
		switch {
		case isReady || err != nil:
			return err
		case process.Sleep(patient, readyTick) != nil:
			return s.Halt(evidence.Halt{Kind: evidence.NotReady, Waited: startFactor * r.patience})
		}
	}
}

// steering is a hosting.Servers.
type steering struct {
	*run
	ctx context.Context
}

func (r steering) IsUp(id string) bool {
	s := r.server(id)
	return alive(s) && !s.told.Frozen && !s.isSuspended.Load()
}

func (r steering) Steer(hook, id string, call hosting.Call) (proto.Message, error) {
	s, reply := r.server(id), dynamicpb.NewMessage(call.Method.Output())
	if !alive(s) || s.isSuspended.Load() {
		return nil, nil
	}
	// A fault may fire on a message that this very call makes the server send.
	l := s.life
	isStopped := func() bool { return l.killed.Load() || l.isSuspended.Load() }
	r.recorder.CountHook(hook)
	isTolerated := false
	err := r.ask(r.ctx, s, string(call.Method.Name()), func(ctx context.Context) error {
		ctx, stop := context.WithCancel(metadata.AppendToOutgoingContext(ctx, call.Metadata...))
		defer stop()
		go func(ctx context.Context) {
			defer stop()
			for !isStopped() && ctx.Err() == nil {
				_ = process.Sleep(ctx, readyTick)
			}
		}(ctx)
		client, _ := r.driver.(hosting.Client)
		if call.Tolerates(status.Error(codes.Canceled, "")) {
			var cancel context.CancelFunc
			ctx, cancel = process.WithPatience(ctx, min(client.Timeout(), r.patience/2), r.load)
			defer cancel()
		}
		err := translated{s.conn, r.run, ""}.Invoke(ctx, mapping.Path(call.Method), call.Request, reply, grpc.WaitForReady(true))
		isTolerated = err != nil && (call.Tolerates(err) || isStopped())
		if isTolerated {
			return nil
		}
		return err
	})
	if err != nil || isTolerated {
		// The end of a server says more than the call that it has broken.
		return nil, cmp.Or(context.Cause(r.ctx), err)
	}
	return reply, nil
}

// translated speaks a submission's own protocol, and notes each guess that it relies on.
type translated struct {
	grpc.ClientConnInterface
	run    *run
	client string
}

func (t translated) Invoke(ctx context.Context, path string, request, reply any, options ...grpc.CallOption) error {
	translator := t.run.settings.Translator
	guess := translator.Guess(path)
	t.run.mu.Lock()
	if guess != "" && !slices.Contains(t.run.guesses, guess) {
		t.run.guesses = append(t.run.guesses, guess)
	}
	t.run.mu.Unlock()
	sent, _ := request.(proto.Message)
	received, _ := reply.(proto.Message)
	err := translator.Invoke(ctx, t.ClientConnInterface, path, sent, received, options...)
	t.run.noteMissing(t.client, path, err)
	return err
}
