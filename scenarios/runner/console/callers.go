package console

import (
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
)

// Callers gives the clients of a scenario, and the one that makes the closing reads, the ids and
// the request numbers that the submission's own clients would have.
type Callers struct {
	// Listed holds the config's clients.
	Listed []scenarios.Client
	// places holds each one's place there, by its id in the scenario.
	places  map[string]int
	first   int
	next    map[string]int
	numbers map[*scenarios.Operation]int
}

// NewCallers takes the id for each place, from 0.
func NewCallers(clients []scenarios.Client, firstNumber int, idAt func(place int) string) *Callers {
	c := &Callers{places: map[string]int{}, first: firstNumber, next: map[string]int{}, numbers: map[*scenarios.Operation]int{}}
	for place := range len(clients) + 1 {
		c.Listed = append(c.Listed, scenarios.Client{ID: idAt(place)})
	}
	for place, client := range clients {
		c.places[client.ID] = place
	}
	return c
}

func (c *Callers) place(op *scenarios.Operation) int {
	if op.Origin == scenarios.FromAudit {
		return len(c.Listed) - 1
	}
	return c.places[op.Client]
}

// ID is that of an operation's client in the config.
func (c *Callers) ID(op *scenarios.Operation) string {
	return c.Listed[c.place(op)].ID
}

// Number stays the same when a request is sent again.
func (c *Callers) Number(op *scenarios.Operation) int {
	_, isGiven := c.numbers[op]
	if !isGiven {
		c.numbers[op] = c.first + c.next[c.ID(op)]
		c.next[c.ID(op)]++
	}
	return c.numbers[op]
}

// Renew makes an operation's next request a new one.
func (c *Callers) Renew(op *scenarios.Operation) {
	delete(c.numbers, op)
}

// Arguments fills the placeholders that every request may have.
func (c *Callers) Arguments(op *scenarios.Operation, addressOf func(id string) string) calls.Arguments {
	const requestsPerClient = 100_000
	id, number := c.ID(op), strconv.Itoa(c.Number(op))
	values := mapping.Values{
		Texts:   scenarios.Fields{calls.Client: id, calls.Number: number, calls.Unique: id + "-" + number, calls.Address: "http://" + addressOf(id)},
		Numbers: scenarios.Fields{calls.Unique: strconv.Itoa((c.place(op)+1)*requestsPerClient + c.Number(op))},
	}
	_, err := strconv.Atoi(id)
	if err != nil {
		values.Numbers[calls.Client] = strconv.Itoa(c.place(op) + 1)
	}
	return calls.Arguments{Values: values}
}

// Anywhere stands for the clients' addresses before a run has any.
func Anywhere(string) string {
	return ""
}
