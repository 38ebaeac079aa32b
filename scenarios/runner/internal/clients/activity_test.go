package clients

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

func TestAMessageIsNewsOnceInASlot(t *testing.T) {
	var a activity
	beat, vote := fingerprintOf(links.Message{Payload: []byte("beat")}), fingerprintOf(links.Message{Payload: []byte("vote")})
	for _, f := range []fingerprint{beat, beat, vote, beat} {
		a.noteMessage(f)
	}
	a.restart()
	a.noteMessage(beat)
	if a.count != 4 {
		t.Errorf("%d things were news, not the two messages, the new slot and its first beat", a.count)
	}
}

func TestAHeartbeatWithACounterIsNewsOnlyForAWhile(t *testing.T) {
	var a activity
	for counter := range byte(200) {
		if counter == 100 {
			a.noteProgress()
		}
		a.noteMessage(fingerprintOf(links.Message{Payload: []byte{counter}}))
	}
	if a.count != 2*newsPerShape+1 {
		t.Errorf("%d things were news", a.count)
	}
}
