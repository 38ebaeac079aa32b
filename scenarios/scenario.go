// Package scenarios is the vocabulary that all of Boneyard shares: a Scenario says what happens in
// a run, a History what was observed, and a Result whether that was right.
package scenarios

import (
	"slices"
	"strconv"
	"time"
)

// Limits on a scenario, far above what a course uses. Readers refuse more before they allocate.
const (
	MaxSlots   = 10_000
	MaxServers = 32
	MaxClients = 256
	// MaxSteps bounds the operations and waits of all clients together, as written.
	MaxSteps = 250_000
	// MaxDuration bounds a slot and a wait.
	MaxDuration = 24 * time.Hour
)

// DefaultSlotLength applies where a scenario names none.
const DefaultSlotLength = time.Second

// Scenario describes one run.
type Scenario struct {
	Name       string
	Assignment string
	// Tags holds a feature's tags, such as @points:3, without that of the assignment.
	Tags       []string
	Servers    []Server
	Clients    []Client
	Schedule   Schedule
	SlotLength time.Duration
	// Start is a config's wall-clock start as HH:MM:SS, or empty. Runs ignore it.
	Start string
	// Checkpoint runs the assignment's first role alone, with the harness in place of its callers.
	Checkpoint bool
	// Unenforced announces freezes without holding any link, and checks that the frozen keep silent.
	Unenforced bool
	// Cuts lists the slots at whose start every connection between servers breaks.
	Cuts []int
	// Faults is in the order of their starts.
	Faults []Fault
	Waits  []Wait `json:",omitzero"`
	// Order, if set, lets the servers' messages pass one at a time until the healing phase.
	Order  *Order `json:",omitzero"`
	Expect []Expectation
	// Search, if set, is all that the scenario has. It stands for the runs that a search makes.
	Search *Search `json:",omitzero"`
}

// Server is one process under test.
type Server struct {
	ID   string `json:"id"`
	Role string `json:"role"`
	// Address is a config's host:port, or empty. Runs ignore it.
	Address string `json:"-"`
	// StartSlot delays the start of the process until that slot.
	StartSlot int `json:"start_slot,omitempty"`
}

// Client asks for one operation at a time.
type Client struct {
	ID string
	// Script is the name that a config gives the client's script, or empty.
	Script string
	Steps  []Step
	// Loop repeats the steps until the last slot ends.
	Loop bool
}

// Step is an operation, or a wait if its Request has no Op.
type Step struct {
	Request Request
	Wait    time.Duration
	// Slot pins an operation: it is not asked for earlier. Zero means when the script gets there.
	Slot int
	// Turn orders the pinned operations of a slot. Those with one turn are asked for at once.
	Turn int
}

// IsWait says whether the step only lets time pass.
func (s Step) IsWait() bool {
	return s.Request.Op == ""
}

// Fields holds the named values of a request or a reply, as text.
type Fields map[string]string

// Request is an operation in its assignment's terms.
type Request struct {
	Op   string `json:"op"`
	Args Fields `json:"args,omitempty"`
	// Text is how a feature writes it, such as "deposit 10.5". Equal requests have equal texts.
	Text string `json:"text"`
	// At, if set, is the server that it is meant for. Text then ends with that.
	At string `json:"at,omitempty"`
}

// To returns the request as meant for a server.
func (r Request) To(server string) Request {
	r.At, r.Text = server, r.Text+" at "+server
	return r
}

// Group lists the ids of the servers with a role.
func (s *Scenario) Group(role string) []string {
	var ids []string
	for _, server := range s.Servers {
		if server.Role == role {
			ids = append(ids, server.ID)
		}
	}
	return ids
}

// Living lists the servers with a role that are running in a slot, and says whether they are a majority.
func (s *Scenario) Living(slot int, role string) (ids []string, majority bool) {
	group := s.Group(role)
	ids = slices.DeleteFunc(slices.Clone(group), func(id string) bool { return !s.Running(slot, id) })
	return ids, len(ids) > len(group)/2
}

// Leader is the first member of a server's group that it does not suspect in a slot.
func (s *Scenario) Leader(slot int, id string) string {
	suspected, group := s.Suspects(slot, id), s.Group(s.Server(id).Role)
	return group[slices.IndexFunc(group, func(member string) bool { return !slices.Contains(suspected, member) })]
}

// Server finds a server by id, or returns nil.
func (s *Scenario) Server(id string) *Server {
	for i := range s.Servers {
		if s.Servers[i].ID == id {
			return &s.Servers[i]
		}
	}
	return nil
}

// Client finds a client by id, or returns nil.
func (s *Scenario) Client(id string) *Client {
	if i := slices.IndexFunc(s.Clients, func(client Client) bool { return client.ID == id }); i >= 0 {
		return &s.Clients[i]
	}
	return nil
}

// HealingSlot is the slot after the schedule, in which nobody is frozen or wrongly suspected.
func (s *Scenario) HealingSlot() int {
	return len(s.Schedule) + 1
}

// Active says whether a process is running and not frozen in a slot.
func (s *Scenario) Active(slot int, id string) bool {
	state := s.Schedule.At(slot)
	return s.Running(slot, id) && !slices.Contains(state.Frozen, id)
}

// Running says whether a process has started and not crashed by a slot. Clients always run.
func (s *Scenario) Running(slot int, id string) bool {
	server := s.Server(id)
	return server == nil || server.StartSlot <= slot && !slices.Contains(s.Schedule.At(slot).Crashed, id)
}

// Suspects lists whom a server suspects in a slot, in the order of the servers.
func (s *Scenario) Suspects(slot int, id string) []string {
	state, self := s.Schedule.At(slot), s.Server(id)
	var suspected []string
	for _, other := range s.Servers {
		byGroup := self != nil && other.Role == self.Role && slices.Contains(state.Suspected, other.ID)
		if other.ID != id && (byGroup || slices.Contains(state.Suspicions, Suspicion{By: id, Of: other.ID})) {
			suspected = append(suspected, other.ID)
		}
	}
	return suspected
}

// Slandered says whether a server is suspected by anyone in a slot although it runs.
func (s *Scenario) Slandered(slot int, id string) bool {
	state := s.Schedule.At(slot)
	return s.Running(slot, id) && (slices.Contains(state.Suspected, id) || slices.ContainsFunc(state.Suspicions, func(x Suspicion) bool { return x.Of == id }))
}

// Detected says whether each server that is down in a slot is suspected by all of its group that run.
func (s *Scenario) Detected(slot int) bool {
	return !slices.ContainsFunc(s.Servers, func(down Server) bool {
		if s.Running(slot, down.ID) {
			return false
		}
		alive, _ := s.Living(slot, down.Role)
		return slices.ContainsFunc(alive, func(id string) bool { return !slices.Contains(s.Suspects(slot, id), down.ID) })
	})
}

// SlotName gives "slot 3", or "the healing phase".
func (s *Scenario) SlotName(slot int) string {
	if slot >= s.HealingSlot() {
		return "the healing phase"
	}
	return "slot " + strconv.Itoa(slot)
}
