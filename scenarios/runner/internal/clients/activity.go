package clients

import (
	"hash/maphash"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

const (
	maxFingerprints = 100_000
	// newsPerShape leaves room for a few steps of a protocol that happen to have one size.
	newsPerShape = 4
)

// activity is what has happened that was news. Heartbeats and retries are none, since they say
// nothing of whether the servers are still at work. They are known by repeating a message of their
// slot, or, where they carry a counter, by repeating its shape while clients and events show no progress.
type activity struct {
	count  uint64
	last   time.Time
	seen   map[fingerprint]bool
	shapes map[shape]int
}

type shape struct {
	links.Link
	method              string
	size                int
	response, delivered bool
}

type fingerprint struct {
	shape
	request, payload uint64
}

var fingerprintSeed = maphash.MakeSeed()

func fingerprintOf(m links.Message) fingerprint {
	return fingerprint{
		shape:   shape{Link: m.Link, method: m.Method, size: len(m.Payload), response: m.Response},
		request: maphash.Bytes(fingerprintSeed, m.Request), payload: maphash.Bytes(fingerprintSeed, m.Payload),
	}
}

// noteProgress is for a call, an answer or an event.
func (a *activity) noteProgress() {
	clear(a.shapes)
	a.count, a.last = a.count+1, time.Now()
}

// restart is for a change after which an old message may have a new effect.
func (a *activity) restart() {
	clear(a.seen)
	a.noteProgress()
}

func (a *activity) noteMessage(f fingerprint) (isNews bool) {
	if a.seen[f] || a.shapes[f.shape] == newsPerShape {
		return false
	}
	if a.seen == nil || len(a.seen) == maxFingerprints {
		a.seen, a.shapes = map[fingerprint]bool{}, map[shape]int{}
	}
	a.seen[f] = true
	a.shapes[f.shape]++
	a.count, a.last = a.count+1, time.Now()
	return true
}

// LastActivity gives the count of all news, and the time of the last.
func (r *Recorder) LastActivity() (uint64, time.Time) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.activity.count, r.activity.last
}

// ForgetMessages is for a change of the links, after which an old message is news again.
func (r *Recorder) ForgetMessages() {
	r.Locked(r.activity.restart)
}
