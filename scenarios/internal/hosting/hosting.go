// Package hosting is what the runner asks of a driver whose servers were not written for Boneyard:
// they have their own ports, arguments and errors, and need not serve Control.
package hosting

import (
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoregistry"

	"github.com/boneyard/boneyard/scenarios"
)

// Host is a runner.Driver that says how its servers are started and steered. Its methods may be called concurrently.
type Host interface {
	Layout() Layout
	// Launch fills a command's placeholders, and renders the config.
	Launch(command []string, view View) (filled []string, config string)
	// Calls lists the debug calls that take a server from one condition to another.
	Calls(id string, from, to Condition) []Call
	// Types describes messages in a report.
	Types() *protoregistry.Files
}

// Layout is how the servers are reached.
type Layout struct {
	// Ports lists those beside MainPort.
	Ports      []Port
	Addressing Addressing
	// Offsets has, with BasePort, each server's distance from the base, in the order of the servers.
	Offsets []int
	// Control says that the servers serve it, and FreezesItself that they are told of a freeze in some way.
	Control, FreezesItself bool
}

// Port is one that every server listens on.
type Port struct {
	Name string
	// TCP is set if it is not gRPC.
	TCP bool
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
	Method         string
	Request, Reply proto.Message
}

// Client is a runner.Driver whose clients try again by the assignment's rules. Its methods are used one at a time.
type Client interface {
	// Target picks the server for an attempt, given that of the last one, or for the first the one of its Route.
	Target(op *scenarios.Operation, last string, attempt, slot int, open func(from, to string) bool) string
	// Read says how an attempt ended.
	Read(op *scenarios.Operation, end End) (Outcome, scenarios.Answer)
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
