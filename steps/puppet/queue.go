package puppet

import (
	"context"
	"math"
	"slices"
	"strings"
	"sync"
)

// queue holds the commands that have been typed ahead. It reads them at once, so that it is known when no more will come.
type queue struct {
	mu      sync.Mutex
	lines   []string
	isEnded bool
	changed chan struct{}
}

func newQueue(ctx context.Context, commands <-chan string) *queue {
	q := &queue{changed: make(chan struct{}, 1)}
	go func() {
		for isOpen := true; isOpen; {
			var line string
			select {
			case line, isOpen = <-commands:
			case <-ctx.Done():
				isOpen = false
			}
			q.add(strings.TrimSpace(strings.TrimPrefix(line, "\ufeff")), !isOpen)
		}
	}()
	return q
}

func (q *queue) add(line string, isEnd bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.isEnded = isEnd
	if line != "" && !strings.HasPrefix(line, "#") {
		q.lines = append(q.lines, line)
	}
	select {
	case q.changed <- struct{}{}:
	default:
	}
}

func (q *queue) next(ctx context.Context) (line string, isThere bool) {
	for ctx.Err() == nil {
		q.mu.Lock()
		isThere, isEnded := len(q.lines) > 0, q.isEnded
		if isThere {
			line, q.lines = q.lines[0], q.lines[1:]
		}
		q.mu.Unlock()
		if isThere || isEnded {
			return line, isThere
		}
		select {
		case <-q.changed:
		case <-ctx.Done():
		}
	}
	return "", false
}

func (q *queue) hasEnded() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.isEnded
}

// take removes a command wherever it stands, and says whether it was there.
func (q *queue) take(command string) bool {
	return q.takeAmong(command, math.MaxInt)
}

// takeFirst is take for a command that is next.
func (q *queue) takeFirst(command string) bool {
	return q.takeAmong(command, 1)
}

func (q *queue) takeAmong(command string, first int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	at := slices.IndexFunc(q.lines[:min(first, len(q.lines))], func(line string) bool { return strings.EqualFold(line, command) })
	if at >= 0 {
		q.lines = slices.Delete(q.lines, at, at+1)
	}
	return at >= 0
}
