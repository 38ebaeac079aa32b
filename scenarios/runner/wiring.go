package runner

import (
	"cmp"
	"errors"
	"net"

	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// wire gives every server one of its ports, and opens the links to it.
func (r *run) wire(port hosting.Port) error {
	books, err := r.addressBooks()
	if err != nil {
		return err
	}
	for i, s := range r.servers {
		s.view.Listen[port.Name] = books[i][i].Number
		s.port = cmp.Or(s.port, books[i][i])
	}
	for i, receiver := range r.servers {
		listeners, err := r.listenFor(i, books)
		if err != nil {
			return err
		}
		target := links.Target{Place: receiver.network, Address: books[i][i].Address()}
		receiver.targets = append(receiver.targets, target)
		receiver.view.Dial[receiver.ID][port.Name] = books[i][i].Number
		for sender, listener := range listeners {
			address, _ := listener.Addr().(*net.TCPAddr)
			r.server(sender).view.Dial[receiver.ID][port.Name] = address.Port
			link := links.Link{From: sender, To: receiver.ID}
			if port.TCP {
				r.network.RouteTCP(link, listener, target, port.Name)
			} else {
				r.network.Route(link, listener, target)
			}
		}
	}
	return nil
}

// addressBooks reserves a port for each server, and those at which it must find the others. Where any will do, that is nil.
// In a network of its own a link has the address on which its receiver listens in another, so all have one book.
func (r *run) addressBooks() ([][]*process.Port, error) {
	books := make([][]*process.Port, len(r.servers))
	for i := range books {
		var err error
		switch {
		case r.Jail.Isolates() && i > 0:
			books[i] = books[0]
		case r.layout.Addressing == hosting.BasePort:
			books[i], err = process.ReservePorts(r.layout.Offsets)
		default:
			books[i], err = r.reserveSingly(i)
		}
		r.reserved = append(r.reserved, books[i]...)
		if err != nil {
			return nil, err
		}
	}
	return books, nil
}

func (r *run) reserveSingly(owner int) (book []*process.Port, err error) {
	book = make([]*process.Port, len(r.servers))
	for i := 0; i < len(book) && err == nil; i++ {
		if i == owner || r.Jail.Isolates() {
			book[i], err = process.ReservePort()
		}
	}
	return book, err
}

// listenFor opens the ports that lead to one server, and returns them by sender.
func (r *run) listenFor(receiver int, books [][]*process.Port) (map[string]net.Listener, error) {
	if r.layout.Addressing == hosting.Shared && !r.Jail.Isolates() {
		return r.listenForAll()
	}
	listeners := map[string]net.Listener{}
	for i, sender := range r.servers {
		if i == receiver {
			continue
		}
		address := process.Loopback(0)
		if books[i][receiver] != nil {
			address = books[i][receiver].Address()
		}
		listener, err := sender.network.Listen(address)
		if err != nil {
			return nil, err
		}
		listeners[sender.ID] = listener
	}
	return listeners, nil
}

// listenForAll opens one port, and asks the kernel whose each connection is.
func (r *run) listenForAll() (map[string]net.Listener, error) {
	if !process.FindsCallers {
		return nil, errors.New("servers can share their addresses only on Linux")
	}
	listener, err := net.Listen("tcp4", process.Loopback(0))
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, s := range r.servers {
		ids = append(ids, s.ID)
	}
	return r.network.Share(listener, ids, func(conn net.Conn) string {
		var running []*process.Process
		for _, s := range r.servers {
			running = append(running, s.running.Load())
		}
		place := process.Caller(conn, running)
		if place < 0 {
			return ""
		}
		return ids[place]
	}), nil
}
