package models

import "slices"

// precedence says which writes must win over which. Its nodes are the places in a history, and hubs that stand for several.
// In a right history nearly all edges lead to later places, which keeps each question to a few nodes.
type precedence struct {
	later [][]int
	// place is a node's own, or the latest of a hub's.
	place []int
	// detour has, for each place, the latest from which an edge leads back to it or past it.
	detour []int
}

func newPrecedence(places int) *precedence {
	p := &precedence{later: make([][]int, places), place: make([]int, places), detour: make([]int, places)}
	for i := range places {
		p.place[i] = i
	}
	return p
}

func (p *precedence) newHub(place int) int {
	p.later = append(p.later, nil)
	p.place = append(p.place, place)
	return len(p.place) - 1
}

func (p *precedence) connect(earlier, later int) {
	p.later[earlier] = append(p.later[earlier], later)
	for i := p.place[later]; i < p.place[earlier]; i++ {
		p.detour[i] = max(p.detour[i], p.place[earlier])
	}
}

// find gives a node that must win over some other and that is wanted, or -1. None that is wanted has a place after the last.
func (p *precedence) find(from, last int, isWanted func(node int) bool) int {
	for p.detour[last] > last {
		last = p.detour[last]
	}
	seen := map[int]bool{from: true}
	for open := []int{from}; len(open) > 0; open = open[1:] {
		for _, node := range p.later[open[0]] {
			switch {
			case seen[node] || p.place[node] > last:
			case isWanted(node):
				return node
			default:
				seen[node] = true
				open = append(open, node)
			}
		}
	}
	return -1
}

// frontier is the writes of one key that a client must see. It forgets those that one of the others is known to win over.
type frontier struct {
	order *precedence
	// members has each by its write, and last is the latest of those.
	members map[int]need
	last    int
	// firm lists the members that can be overwritten for good. The hub, or -1, follows the first of them that it has covered.
	firm         []int
	hub, covered int
	loose        map[int]bool
}

func newFrontier(order *precedence) *frontier {
	return &frontier{order: order, members: map[int]need{}, hub: -1, loose: map[int]bool{}}
}

func (f *frontier) add(n need, isLoose bool) {
	f.members[n.write] = n
	f.last = max(f.last, n.write)
	if isLoose {
		f.loose[n.write] = true
	} else {
		f.firm = append(f.firm, n.write)
	}
}

// any gives the latest member, or nil.
func (f *frontier) any() (latest *need) {
	for _, n := range f.members {
		if latest == nil || n.write > latest.write {
			latest = &n
		}
	}
	return latest
}

// laterThan gives a member that must win over a write, or nil.
func (f *frontier) laterThan(write int) *need {
	node := f.order.find(write, f.last, func(node int) bool {
		_, isMember := f.members[node]
		return isMember
	})
	if node < 0 {
		return nil
	}
	return new(f.members[node])
}

// putBefore has a write win over all other members.
func (f *frontier) putBefore(write int) {
	_, isMember := f.members[write]
	if isMember && !f.loose[write] {
		f.collapseTo(write)
		return
	}
	if f.covered < len(f.firm) {
		fresh := f.firm[f.covered:]
		if f.hub >= 0 {
			fresh = append(slices.Clone(fresh), f.hub)
		}
		f.hub, f.covered = f.order.newHub(f.last), len(f.firm)
		for _, node := range fresh {
			f.order.connect(node, f.hub)
		}
	}
	if f.hub >= 0 {
		f.order.connect(f.hub, write)
	}
}

func (f *frontier) collapseTo(write int) {
	for _, other := range f.firm {
		if other != write {
			f.order.connect(other, write)
			delete(f.members, other)
		}
	}
	f.firm, f.hub, f.covered = []int{write}, -1, 0
}
