package assignment

import (
	"time"
)

// ConsoleRun is one run on the wall clock.
type ConsoleRun struct {
	Evidence
	// Lag is how long the machine stalled at most, and Margin how far timers were allowed to be off.
	Lag, Margin time.Duration
}
