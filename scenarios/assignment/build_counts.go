package assignment

import (
	"cmp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxMessageBound is well below the number of messages that a history keeps.
const maxMessageBound = 100_000

// Unbounded stands for an expectation's Most where its author has given none.
const Unbounded = -1

func vetJoint(b *Builder, e *scenarios.Expectation) (err error) {
	results := b.Assignment.Requests.Results
	written := e.Clients
	e.Clients = nil
	for _, text := range written {
		id, unknown := b.clientID(text)
		if unknown != nil || slices.Contains(e.Clients, id) {
			return cmp.Or(unknown, textfile.Hintf("name each once", "client %s is named twice", id))
		}
		e.Clients = append(e.Clients, id)
	}
	if e.Most == Unbounded {
		e.Most = len(e.Clients)
	}
	switch {
	case len(e.Clients) < 2 || e.OneOf == nil || results == nil:
		return textfile.Hintf(`write "exactly one of clients 8 and 9 gets 0"`, "a joint outcome needs several clients and a result")
	case e.Least < 0 || e.Least > e.Most || e.Most > len(e.Clients):
		return textfile.Hintf("use a number up to that of the clients", "no run could meet this count")
	case e.Least == 0 && e.Most == len(e.Clients):
		return textfile.Hintf("use a narrower count", "every run meets this count")
	case e.Least != 0 && e.Least != e.Most && e.Most != len(e.Clients):
		return textfile.Hintf("write two expectations", "the count has two different bounds")
	}
	e.Subject = strings.ToLower(cmp.Or(e.Subject, results[0]))
	if !slices.Contains(results, e.Subject) {
		return textfile.Unknown("result", e.Subject, results)
	}
	e.OneOf, err = b.Assignment.parseCell(e.Subject, strings.Join(e.OneOf, " or "))
	return err
}

func vetBound(_ *Builder, e *scenarios.Expectation) error {
	if e.Most < 0 || e.Most > maxMessageBound {
		return textfile.Hintf("give the most that may be sent", "a bound on messages is from 0 to %d", maxMessageBound)
	}
	return nil
}

func undueBound(*scenarios.Scenario, *scenarios.History, int) string {
	return "the rules allow any number of messages, such as heartbeats"
}
