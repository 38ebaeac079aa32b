package paced

import (
	"context"
	"runtime"
	"sync"
	"time"
)

const (
	// MaxRuns of one submission may overlap. They mostly wait.
	MaxRuns = 12
	// Their servers may use this much of the processors while they wait, and this much memory.
	idleShare   = 0.5
	memoryBytes = 3 << 30
)

// Habits is what runs have shown of how a submission starts.
type Habits struct {
	// Startup is the time that its servers need before T, if that is more than the manifest says.
	Startup time.Duration
	// ListensAtStart is set if its servers wait for T before they listen.
	ListensAtStart bool
	// PassesAddresses is set if its servers tell each other where they listen.
	PassesAddresses bool
	// NeedsSuspicions is set if it cannot read an F line that has none.
	NeedsSuspicions bool
	// NeedsCourseSlots is set if it cannot answer within a short slot.
	NeedsCourseSlots bool
}

// Memory is shared by the runs of one submission.
type Memory struct {
	mu      sync.Mutex
	habits  Habits
	results map[string]any
	// room is the number of runs that may overlap, and left is closed and replaced when one ends.
	running, room int
	left          chan struct{}
	starting      chan struct{}
}

// NewMemory knows nothing yet.
func NewMemory() *Memory {
	return &Memory{results: map[string]any{}, room: 2, left: make(chan struct{}), starting: make(chan struct{}, max(1, runtime.GOMAXPROCS(0)/4))}
}

// Habits returns a copy.
func (m *Memory) Habits() Habits {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.habits
}

// Learn changes them.
func (m *Memory) Learn(change func(*Habits)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	change(&m.habits)
}

// Once works something out a single time for each key. Other callers wait for it.
func Once[T any](m *Memory, key string, work func() T) T {
	m.mu.Lock()
	result, isKnown := m.results[key].(func() T)
	if !isKnown {
		result = sync.OnceValue(work)
		m.results[key] = result
	}
	m.mu.Unlock()
	return result()
}

// Enter waits until there is room for one more run.
func (m *Memory) Enter(ctx context.Context) (leave func(), err error) {
	for {
		m.mu.Lock()
		hasRoom, left := m.running < m.room, m.left
		if hasRoom {
			m.running++
		}
		m.mu.Unlock()
		if hasRoom {
			return m.leave, nil
		}
		select {
		case <-left:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

func (m *Memory) leave() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.running--
	close(m.left)
	m.left = make(chan struct{})
}

// Fit sets the room by what one run's idle servers use. Servers that wait in a busy loop get the machine to themselves.
func (m *Memory) Fit(cores float64, bytes int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	byProcessor := int(idleShare * float64(runtime.GOMAXPROCS(0)) / max(cores, 0.01))
	m.room = max(1, min(MaxRuns, byProcessor, int(memoryBytes/max(bytes, 1))))
}

// Start waits for a turn to start servers, which takes the processors from the runs that are under way.
func (m *Memory) Start(ctx context.Context) (done func(), err error) {
	select {
	case m.starting <- struct{}{}:
		return sync.OnceFunc(func() { <-m.starting }), nil
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}
