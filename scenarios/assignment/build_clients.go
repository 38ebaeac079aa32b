package assignment

import (
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ErrTooManySteps is the refusal of more than scenarios.MaxSteps.
var ErrTooManySteps = textfile.Hintf("shorten the scripts, and let them loop",
	"more operations and waits than the limit of %d for all clients together", scenarios.MaxSteps)

// Block is a run of steps that a script repeats.
type Block struct {
	Times int
	Steps []scenarios.Step
}

// AddClient declares a client with a script. The pointer is good until the next one is added.
func (b *Builder) AddClient(idText string, loop bool) (*scenarios.Client, error) {
	id, err := b.newID(idText)
	if err != nil {
		return nil, err
	}
	s := b.Scenario
	if len(s.Clients) == scenarios.MaxClients {
		return nil, textfile.Hintf("use fewer", "more clients than the limit of %d", scenarios.MaxClients)
	}
	s.Clients = append(s.Clients, scenarios.Client{ID: id, Loop: loop})
	return &s.Clients[len(s.Clients)-1], nil
}

// Extend adds to a client's steps.
func (b *Builder) Extend(client *scenarios.Client, block Block) error {
	if block.Times < 1 {
		return textfile.Hintf("use a number from 1 up", "steps cannot be done %d times", block.Times)
	}
	if block.Times > scenarios.MaxSteps || block.Times*len(block.Steps) > scenarios.MaxSteps-b.steps {
		return ErrTooManySteps
	}
	for _, step := range block.Steps {
		if step.IsWait() || b.Assignment.Requests.Admit == nil {
			continue
		}
		if err := b.Assignment.Requests.Admit(b.Scenario, step.Request); err != nil {
			return err
		}
	}
	b.steps += block.Times * len(block.Steps)
	for range block.Times {
		client.Steps = append(client.Steps, block.Steps...)
	}
	return nil
}

// Pinned is an operation that a client asks for in a given slot.
type Pinned struct {
	Client  string
	Request scenarios.Request
}

// Pin adds operations to a slot, after those that it has. Different clients ask at the same time;
// one client's operations follow each other.
func (b *Builder) Pin(slot int, operations ...Pinned) error {
	if err := b.mention(slot); err != nil {
		return err
	}
	before, asked := b.turns[slot], map[string]int{}
	for _, op := range operations {
		client, err := b.pinnedClient(op.Client)
		if err != nil {
			return err
		}
		asked[client.ID]++
		step := scenarios.Step{Request: op.Request, Slot: slot, Turn: before + asked[client.ID]}
		if err := b.Extend(client, Block{Times: 1, Steps: []scenarios.Step{step}}); err != nil {
			return err
		}
		b.turns[slot] = max(b.turns[slot], step.Turn)
	}
	return nil
}

func (b *Builder) pinnedClient(idText string) (*scenarios.Client, error) {
	id, err := b.Assignment.ParseID(idText)
	if err != nil {
		return nil, err
	}
	client := b.Scenario.Client(id)
	if client == nil {
		return b.AddClient(id, false)
	}
	if Scripted(*client) {
		return nil, textfile.Hintf("give this operation to another client", "client %s follows a script", id)
	}
	return client, nil
}
