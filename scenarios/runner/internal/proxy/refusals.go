package proxy

// noteCall keeps track of the links whose last call was refused.
func (n *Network) noteCall(link Link, refused bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if refused {
		n.refused[link] = true
	} else {
		delete(n.refused, link)
	}
}

// AwaitsRetry says whether the last call on one of some links was refused. Its sender is likely
// to be pausing before it tries again.
func (n *Network) AwaitsRetry(chosen func(Link) bool) bool {
	n.mu.Lock()
	defer n.mu.Unlock()
	for link := range n.refused {
		if chosen(link) {
			return true
		}
	}
	return false
}

// ForgetRefusals gives up on the retries of some links.
func (n *Network) ForgetRefusals(chosen func(Link) bool) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for link := range n.refused {
		if chosen(link) {
			delete(n.refused, link)
		}
	}
}
