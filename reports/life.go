package reports

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// silence is how long the output may stand still.
const silence = 20 * time.Second

// ShowLife says now and then that the work goes on, while nothing else is shown. That is mostly during a build.
func (t *Terminal) ShowLife() (stop func()) {
	ticker := time.NewTicker(silence / 4)
	stopShowing := t.showLifeAt(time.Now(), ticker.C)
	return func() {
		ticker.Stop()
		stopShowing()
	}
}

func (t *Terminal) showLifeAt(began time.Time, ticks <-chan time.Time) (stop func()) {
	done := make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() {
		for told := began; ; {
			select {
			case <-done:
				return
			case now := <-ticks:
				if now.Sub(told) >= silence && t.showLife(now, now.Sub(began)) {
					told = now
				}
			}
		}
	})
	return func() {
		close(done)
		showing.Wait()
	}
}

func (t *Terminal) showLife(now time.Time, spent time.Duration) (wasShown bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if now.Sub(t.changedAt) < silence {
		return false
	}
	sign := fmt.Sprintf("Still at work after %v: %s", spent.Round(time.Second), cmp.Or(t.shown, "building"))
	if t.width > 0 {
		t.write(sign)
	} else {
		t.write("", textfile.Shorten(textfile.Printable(sign), 160))
	}
	return true
}
