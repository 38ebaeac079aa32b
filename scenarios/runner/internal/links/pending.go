package links

import "maps"

// notePending keeps track of the links whose last call has not got through, because it was refused
// or is still being connected.
func (n *Network) notePending(link Link, pending bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if pending {
		n.pending[link] = true
	} else {
		delete(n.pending, link)
	}
}

// ExpectsCall says whether the last call on one of some links has not got through. It is then on
// its way, or its sender is likely to be pausing before it tries again.
func (n *Network) ExpectsCall(chosen func(Link) bool) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	for link := range n.pending {
		if chosen(link) {
			return true
		}
	}
	return false
}

// StopExpecting gives up on the calls of some links.
func (n *Network) StopExpecting(chosen func(Link) bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	maps.DeleteFunc(n.pending, func(link Link, _ bool) bool { return chosen(link) })
}
