// Package evidence holds the facts of one build or run. They are plain data, which can be saved and read again.
// They blame nobody: package verdict does that.
package evidence

import (
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// Run is what one build, control or run of a scenario has shown.
type Run struct {
	// History has what happened until the end or the Halt. It is nil if nothing was started.
	History *scenarios.History
	// Halt is nil if it ran to its end.
	Halt    *Halt
	Machine Machine
	// Sign is set if the process of the Halt seems to lack something on this machine.
	Sign *Sign
	// WallClock says that the servers kept their own time, so that any slot may have ended too early for them.
	WallClock bool
	// Guesses names the calls that were made by a guess at the submission's own .proto, which no calm start has borne out.
	Guesses []string
	// Pauses are the silences after which the servers still did what was due.
	Pauses []time.Duration
	// Shortfalls are what the system could not do for it.
	Shortfalls []scenarios.Shortfall
	// Hang is measured only in a calm start.
	Hang Hang
}

// Hang is what some servers did when their patience ran out.
type Hang struct {
	// AtStart says that no server of some role had become ready.
	AtStart bool
	// Spins says that some thread was in a busy loop.
	Spins bool
}

// Machine is what was measured of the machine meanwhile.
type Machine struct {
	// LowDisk and LowDescriptors say that free space, or the harness's right to open files, was nearly used up.
	LowDisk, LowDescriptors bool
	// Lag is the longest that the harness was kept from running on the wall clock, and Margin is how far timers may be off there.
	Lag, Margin time.Duration
}

// Sign is a line or a circumstance that the table in package toolchain knows.
type Sign struct {
	Kind SignKind
	// Quote is the line, or the program or path that it names.
	Quote string
}

// SignKind names a row of that table.
type SignKind string
