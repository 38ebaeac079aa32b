package faults

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// Message is one that is about to pass.
type Message struct {
	// Number counts from 1. It is 0 on a link whose messages cannot overtake each other.
	Number int
	Names  []string
}

// These stand in for the number of a message.
const (
	inOrder   = 0
	noMessage = -1
)

// pick is how far one link has come towards the message that a fault names.
type pick struct {
	// named counts the messages with that name, and all counts all.
	named, all int
	// number is that of the message, once it has come.
	number int
}

// keeps says whether a fault with a Pick holds a message to some receiver.
func (a *active) keeps(to string, number int) bool {
	p := a.picks[to]
	if p == nil || p.named < a.Pick.Place {
		return a.isTaken
	}
	return a.Kind != scenarios.Defer || number == inOrder || number == p.number
}

// pick counts a message on an open link, and returns the incident of the first fault that it sets off.
func (l *Links) pick(from, to string, m Message) *scenarios.Incident {
	for _, a := range l.active {
		if !a.Picks() || !joins(&a.Fault, from, to) {
			continue
		}
		if a.picks[to] == nil {
			a.picks[to] = &pick{}
		}
		p := a.picks[to]
		if p.named == a.Pick.Place {
			continue
		}
		p.all++
		if a.Pick.Name == "" || slices.Contains(m.Names, a.Pick.Name) {
			p.named++
		}
		if p.named == a.Pick.Place {
			p.number = m.Number
			l.changes++
			return &scenarios.Incident{Kind: a.Kind, From: a.From, To: []string{to}, Until: a.Slots.Last, Pick: a.Pick, Place: p.all, Message: m.Number}
		}
	}
	return nil
}

// IncidentOf is that of a fault which takes effect on all its links at once.
func IncidentOf(f *scenarios.Fault) *scenarios.Incident {
	if f == nil {
		return nil
	}
	return &scenarios.Incident{Kind: f.Kind, From: f.From, To: f.To, Until: f.Slots.Last}
}
