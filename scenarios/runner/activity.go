package runner

import (
	"hash/maphash"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/proxy"
)

const maxFingerprints = 100_000

// activity is what has happened that was news. A message that repeats one of its slot is a
// heartbeat or a retry, and says nothing of whether the servers are still at work.
type activity struct {
	count uint64
	last  time.Time
	seen  map[fingerprint]bool
}

type fingerprint struct {
	proxy.Link
	method              string
	request, payload    uint64
	response, delivered bool
}

var fingerprintSeed = maphash.MakeSeed()

func fingerprintOf(m proxy.Message) fingerprint {
	return fingerprint{
		Link: m.Link, method: m.Method, response: m.Response,
		request: maphash.Bytes(fingerprintSeed, m.Request), payload: maphash.Bytes(fingerprintSeed, m.Payload),
	}
}

func (a *activity) note() {
	a.count, a.last = a.count+1, time.Now()
}

// restart is for a change after which an old message may have a new effect.
func (a *activity) restart() {
	a.seen = nil
	a.note()
}

func (a *activity) noteMessage(f fingerprint) {
	if a.seen[f] {
		return
	}
	if a.seen == nil || len(a.seen) == maxFingerprints {
		a.seen = map[fingerprint]bool{}
	}
	a.seen[f] = true
	a.note()
}

// lastActivity gives the count of all news, and the time of the last.
func (r *recorder) lastActivity() (uint64, time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.activity.count, r.activity.last
}
