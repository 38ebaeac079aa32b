package runner

import (
	"cmp"
	"errors"
	"net"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// wire gives every server one of its ports, and opens the links to it.
func (r *run) wire(port hosting.Port) error {
	books, err := r.addressBooks()
	if err == nil && port == hosting.MainPort {
		err = r.fixPorts(books[0])
	}
	if err != nil {
		return err
	}
	for i, s := range r.servers {
		s.view.Listen[port.Name] = books[i][i].Number
		s.port = cmp.Or(s.port, books[i][i])
	}
	for i, receiver := range r.servers {
		entrance := links.Entrance{Link: links.Link{To: receiver.ID}, Target: links.Target{Place: receiver.network, Address: books[i][i].Address()}}
		if port.TCP {
			entrance.Protocol = port.Name
		}
		receiver.targets = append(receiver.targets, entrance.Target)
		for j, sender := range r.servers {
			sender.view.Dial[receiver.ID][port.Name] = books[j][i].Number
		}
		if r.layout.Addressing == hosting.Shared && !r.hasOwnNetworks {
			err = r.routeForAll(entrance, port)
		} else {
			r.routeForEach(entrance, port)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addressBooks reserves a port for each server, and those at which it finds the others. Those must stay free while they are shut.
// In a network of its own a link has the address on which its receiver listens in another, so all have one book.
func (r *run) addressBooks() ([][]*process.Port, error) {
	books := make([][]*process.Port, len(r.servers))
	for i := range books {
		var err error
		switch {
		case r.hasOwnNetworks && i > 0:
			books[i] = books[0]
		case r.layout.Addressing == hosting.BasePort:
			books[i], err = process.ReservePorts(r.layout.Offsets)
		default:
			books[i], err = r.reserveSingly()
		}
		r.reserved = append(r.reserved, books[i]...)
		if err != nil {
			return nil, err
		}
	}
	return books, nil
}

// fixPorts gives servers the ports on which they insist. A manifest may move those of a role.
func (r *run) fixPorts(book []*process.Port) error {
	for i, s := range r.servers {
		number := 0
		if r.layout.Fixed != nil {
			number = r.layout.Fixed[i]
		}
		first := r.Submission.Ports[s.Role]
		if first > 0 {
			number = first + slices.Index(r.scenario.Group(s.Role), s.ID)
		}
		switch {
		case number == 0:
		case !r.hasOwnNetworks:
			return (&evidence.Halt{Kind: evidence.NoOwnNetwork, Subject: strconv.Itoa(number)}).Err()
		default:
			book[i] = &process.Port{Number: number}
		}
	}
	return nil
}

func (r *run) reserveSingly() (book []*process.Port, err error) {
	book = make([]*process.Port, len(r.servers))
	for i := 0; i < len(book) && err == nil; i++ {
		book[i], err = process.ReservePort()
	}
	return book, err
}

func (r *run) routeForEach(entrance links.Entrance, port hosting.Port) {
	for _, sender := range r.servers {
		entrance.Link.From = sender.ID
		entrance.At = links.Target{Place: sender.network, Address: process.Loopback(sender.view.Dial[entrance.Link.To][port.Name])}
		if sender.ID != entrance.Link.To {
			r.network.Route(entrance)
		}
	}
}

// routeForAll gives a receiver one entrance, and asks the kernel whose each connection is.
func (r *run) routeForAll(entrance links.Entrance, port hosting.Port) error {
	if slices.ContainsFunc(r.servers, r.isLeftOut) {
		return errors.New("no server can be left out where the servers share their addresses")
	}
	if !process.FindsCallers {
		return errors.New("servers can share their addresses only on Linux")
	}
	shared, err := process.ReservePort()
	if err != nil {
		return err
	}
	r.reserved = append(r.reserved, shared)
	for _, s := range r.servers {
		s.view.Dial[entrance.Link.To][port.Name] = shared.Number
	}
	entrance.At = links.Target{Place: entrance.Target.Place, Address: shared.Address()}
	entrance.SenderOf = func(conn net.Conn) string {
		var running []*process.Process
		for _, s := range r.servers {
			running = append(running, s.running.Load())
		}
		place := process.Caller(conn, running)
		if place < 0 {
			return ""
		}
		return r.servers[place].ID
	}
	r.network.Route(entrance)
	return nil
}
