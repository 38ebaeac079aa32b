// Package hosting is what the runner asks of a driver whose servers were not written for Boneyard:
// they have their own ports, arguments and errors, and need not serve Control.
package hosting

import (
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Host is a runner.Driver that says how its servers are started and steered. Its methods may be called concurrently.
type Host interface {
	Layout() Layout
	// Launch fills a command's placeholders, and renders the config.
	Launch(command []string, view View) (filled []string, config string)
	// Steer makes the debug calls that take a server from one condition to another.
	Steer(servers Servers, id string, from, to Condition) error
	// IsReady is asked of a server that listens, until it holds.
	IsReady(servers Servers, id string) (bool, error)
	// Hook does what the course does to its servers at some moment.
	Hook(servers Servers, moment Moment, slot int) error
	// Types describes messages in a report.
	Types() *protoregistry.Files
}

// Moment is one at which a course may have a hook.
type Moment int

const (
	// Started comes once, before the first slot, with all links open.
	Started Moment = iota
	// SlotBegun comes when a slot's faults are in place.
	SlotBegun
	// Tick comes at the end of each slot, and now and then while something is due.
	Tick
)

// Servers are those of a run, as hooks see them.
type Servers interface {
	// IsUp is false for one that is frozen or not running.
	IsUp(id string) bool
	// Steer makes a call past the links, for the hook of some name. The error ends the run. The reply is nil for one that the call Tolerates.
	Steer(hook, id string, call Call) (reply proto.Message, err error)
}

// Layout is how the servers are reached.
type Layout struct {
	// Ports lists those beside MainPort.
	Ports      []Port
	Addressing Addressing
	// Offsets has, with BasePort, each server's distance from the base, in the order of the servers.
	Offsets []int
	// Fixed has, in the same order, the main port on which each server insists, or 0.
	Fixed []int
	// InOrder starts each server when those before it are ready.
	InOrder bool
	// SetsUp says that there is a hook for the moment Started.
	SetsUp bool
	// ConfigFile, if set, is where in its working folder a server looks for its config.
	ConfigFile string
	// Control says that the servers serve it, and FreezesItself that they are told of a freeze in some way.
	Control, FreezesItself bool
}

// Port is one that every server listens on.
type Port struct {
	Name string
	// TCP is set if it is not gRPC.
	TCP bool
}

// CheckPort leaves room for a role's further servers after a fixed port.
func CheckPort(number int) error {
	if number < 1024 || number > 65000 {
		return textfile.Hintf("write one from 1024 to 65000", "a server cannot listen on port %d", number)
	}
	return nil
}

// MainPort serves the clients.
var MainPort = Port{}

// Addressing is how a server finds its peers. In a sandbox all three give every server the same addresses.
type Addressing int

const (
	// Listed gives each server its own addresses for its peers.
	Listed Addressing = iota
	// Shared gives all servers the same ones.
	Shared
	// BasePort has each server add its peers' numbers to a port.
	BasePort
)

// View is what one server is told.
type View struct {
	Self               string
	Host, Config, Data string
	// Listen holds its own ports, by name.
	Listen map[string]int
	// Dial holds the ports through which it reaches each server, by id and then by name.
	Dial map[string]map[string]int
}

// Condition is what a server should be doing.
type Condition struct {
	Frozen, Slow bool
	// Leader is empty for a server that has not been told yet.
	Leader string
}

// Call is one unary call.
type Call struct {
	Method  protoreflect.MethodDescriptor
	Request proto.Message
	// Metadata has keys and values in turn.
	Metadata []string
	// Read, for a client's call, says how an attempt ended. It is used one at a time, like a Client's methods.
	Read func(End) Outcome
	// Tolerates, for a hook's call, says whether the hook goes on after an error. If it does after a timeout, the call has a Client's.
	Tolerates func(error) bool
}

// Wire carries the calls of one operation.
type Wire interface {
	// Exchange repeats a call until an attempt is Answered. It reports false if the operation needs no answer any more.
	Exchange(call Call, target string) (End, bool)
	// Go runs a function that may outlast the operation, but not the run.
	Go(func())
}

// Lag is a promise that the servers have yet to keep.
type Lag struct {
	// Owed is the sentence to report if they never do, Within some time.
	Owed   string
	Within time.Duration
	// Reads are to be made again.
	Reads []scenarios.Request
}

// Client is a runner.Driver whose clients try again by the assignment's rules. Its methods are used one at a time, but for Perform.
type Client interface {
	// Target picks the server for an attempt, given that of the last one, or for the first the one of its Route.
	Target(op *scenarios.Operation, last string, attempt, slot int, open func(from, to string) bool) string
	// Perform makes an operation's calls. The answer has its From, and is nil if none is needed any more. The error ends the run.
	Perform(op *scenarios.Operation, target string, wire Wire) (*scenarios.Answer, error)
	// Lag is nil once the closing reads among some operations show all that they must.
	Lag(ops []*scenarios.Operation) *Lag
	// Opening lists reads that show when the service is up. Without them the first operations would
	// meet the first election, and often have unknown outcomes.
	Opening() []scenarios.Request
	// Depose gives the partition that cuts off the server which answered last.
	Depose(scenarios.Fault) scenarios.Fault
	// Timeout is how long the first attempt may take while its answer is due.
	Timeout() time.Duration
	// Repeatable says that an operation has its effect once, however often it is sent.
	Repeatable(op *scenarios.Operation) bool
}

// End is a server's own reply or error. An error of the network never becomes one.
type End struct {
	Server string
	Reply  proto.Message
	Err    error
}

// Outcome is what a client knows after an attempt.
type Outcome int

const (
	// Answered attempts have a result.
	Answered Outcome = iota
	// Refused attempts had no effect.
	Refused
	// Unknown attempts may have had their effect, or may still have it.
	Unknown
)

// Prober is a driver whose runs may wait for the servers before any client has asked.
type Prober interface {
	// Probe gives a request that changes nothing and that every run must answer in the end, or nil.
	Probe() *scenarios.Request
}

// LinkCache is a driver that remembers what it has worked out from the links.
type LinkCache interface {
	// NoteLinkChanges comes before each Due, with a count that is the same only if the links are.
	NoteLinkChanges(count int)
}
