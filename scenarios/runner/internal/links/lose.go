package links

import "hash/maphash"

// callKey is the same for a call and its repetitions.
type callKey struct {
	Link
	method  string
	request uint64
}

var requestSeed = maphash.MakeSeed()

// losesReply lets a repeated call through, so that a sender that tries again gets on.
func (c *call) losesReply(request []byte) bool {
	n := c.network
	if !n.Loses(c.link) {
		return false
	}
	key := callKey{c.link, c.method, maphash.Bytes(requestSeed, request)}
	n.mu.Lock()
	defer n.mu.Unlock()
	isFirst := !n.lost[key]
	n.lost[key] = true
	return isFirst
}
