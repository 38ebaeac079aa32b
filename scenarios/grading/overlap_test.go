package grading

import (
	"testing"
	"time"
)

func TestASubmissionBeyondTheJobsWaitsForRoomOrForAPlace(t *testing.T) {
	a, looks, answers, admitted := (&Class{Jobs: 1, Overlaps: true}).newAdmission(), make(chan time.Time), make(chan bool), make(chan int64, 9)
	a.hasRoom = func(int64) bool { return <-answers }
	go func() {
		for range 4 {
			a.await(t.Context(), looks)
			admitted <- a.running.Load()
		}
	}()
	for _, hasRoom := range []bool{false, true, true, true, true} {
		looks <- time.Time{}
		answers <- hasRoom
	}
	if len(admitted) != overlapFactor {
		t.Fatalf("%d are under way", len(admitted))
	}
	for range overlapFactor {
		<-admitted
	}
	for range overlapFactor {
		a.leave()
	}
	if running := <-admitted; running != 1 {
		t.Errorf("%d are under way after all had left", running)
	}
}
