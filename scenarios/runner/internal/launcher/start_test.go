package launcher

import (
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestALaunchersStartIsReplacedInItsOwnForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		launched := time.Date(2023, 10, 27, rapid.IntRange(1, 22).Draw(t, "hour"), rapid.IntRange(0, 55).Draw(t, "minute"), 0, 0, time.UTC)
		theirs, ours := launched.Add(time.Duration(rapid.IntRange(5, 120).Draw(t, "ahead"))*time.Second), launched.Add(4*time.Second)
		layout := rapid.SampledFrom([]string{"15:04:05", "2006-01-02T15:04:05.0000000Z07:00", "--start=15:04:05 http://localhost:10001"}).Draw(t, "layout")
		write := func(moment time.Time) string { return moment.Format(strings.ReplaceAll(layout, "10001", "98989")) }
		got := Start{Launched: launched, Ours: ours, Now: launched}.Replace(write(theirs))
		if got != write(ours) {
			t.Fatalf("%s became %s", write(theirs), got)
		}
	})
}

func TestOnlyWhatIsNearIsTakenForAStart(t *testing.T) {
	launched := time.Date(2023, 10, 27, 15, 0, 0, 0, time.UTC)
	start := Start{Launched: launched, Ours: launched.Add(4 * time.Second), Now: launched.Add(time.Second)}
	for text, want := range map[string]string{"00:00:15": "00:00:03", "1698418815000": "1698418804000", "09:30:00": "09:30:00", "1234567890": "1234567890"} {
		if start.Replace(text) != want {
			t.Errorf("%s became %s", text, start.Replace(text))
		}
	}
}
