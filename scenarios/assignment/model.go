package assignment

import (
	"math/rand/v2"

	"github.com/boneyard/boneyard/scenarios"
)

// Model says what a service does if it serves one request at a time. An assignment's YAML names
// one, and maps its operations to gRPC calls.
type Model struct {
	Name string
	// Keys lists the arguments that name a key or an account. If there is just one, and every
	// operation has it, each key has a state of its own.
	Keys       []string
	Operations []Operation
}

// Operation is one kind of request. Its functions may be called concurrently.
//
// A state is empty at first. If the YAML has "initial", that is under the name "initial".
type Operation struct {
	// Form is how a feature writes it, such as "add {amount} to {key}". Its first word is its name.
	// The arguments amount, version and position are whole numbers.
	Form string
	// Results names the fields of its answer. A result called value is "absent" if there is none.
	Results []string
	// ReadOnly operations do not change the state, so clients may repeat them.
	ReadOnly bool
	// Apply changes the state, and returns the right answer. Where several are right it may look at
	// the one that the server gave, which is nil if none came.
	Apply func(state, args, given scenarios.Fields) scenarios.Fields
	// Ready, if set, makes the operation wait until it holds.
	Ready func(state, args scenarios.Fields) bool
	// Draw, if set, picks some arguments for a generated scenario. By default keys are the assignment's,
	// value and new are numbers that were never used, old and pattern are values in the state, and the rest are small numbers.
	Draw func(*rand.Rand) scenarios.Fields
}
