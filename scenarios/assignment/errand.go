package assignment

import (
	"context"
	"sync"
)

// errand is a run that may be started before it is known to be needed.
type errand struct {
	once     sync.Once
	work     func()
	cancel   context.CancelFunc
	done     chan struct{}
	evidence Evidence
}

func newErrand(ctx context.Context, run func(context.Context) Evidence) *errand {
	ctx, cancel := context.WithCancel(ctx)
	e := &errand{cancel: cancel, done: make(chan struct{})}
	e.work = func() {
		defer close(e.done)
		e.evidence = run(ctx)
	}
	return e
}

// start may be called again, and after dismiss.
func (e *errand) start() {
	e.once.Do(func() { go e.work() })
}

func (e *errand) result() Evidence {
	e.start()
	<-e.done
	return e.evidence
}

// dismiss returns when none of its processes is left.
func (e *errand) dismiss() {
	e.cancel()
	e.once.Do(func() { close(e.done) })
	<-e.done
}
