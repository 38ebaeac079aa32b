package launcher

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// A launcher's own start lies between a little before it ran, and this far after.
const (
	earliestStart = 5 * time.Second
	latestStart   = 30 * time.Minute
)

var (
	clockTime = lazy.MustCompile(`(^|[^\d:.+-]|\d-\d\d-)(\d{1,2}):(\d{1,2}):(\d{1,2})([.,]\d+)?`)
	// counted are seconds or milliseconds since 1970, or the ticks of .NET.
	counted = lazy.MustCompile(`\b(\d{10}|\d{13}|\d{18})(\.\d+)?\b`)
)

// Start replaces the start that a launcher has chosen.
type Start struct {
	// Launched is when the launcher began, Ours is T, and Now is when the process is started.
	Launched, Ours, Now time.Time
}

// Replace keeps the form and the zone in which the launcher wrote each time.
func (s Start) Replace(text string) string {
	text = clockTime.ReplaceAllStringFunc(text, s.replaceClock)
	return counted.ReplaceAllStringFunc(text, s.replaceCount)
}

func (s Start) isNear(ahead time.Duration) bool {
	return ahead >= -earliestStart && ahead <= latestStart
}

func sinceMidnight(moment time.Time) time.Duration {
	hour, minute, second := moment.Clock()
	return time.Duration(hour*3600+minute*60+second) * time.Second
}

func (s Start) replaceClock(text string) string {
	parts := clockTime.FindStringSubmatch(text)
	written, _ := time.ParseDuration(parts[2] + "h" + parts[3] + "m" + parts[4] + "s")
	for _, zone := range []*time.Location{s.Launched.Location(), time.UTC} {
		// The other two are for a clock of twelve hours.
		for _, shift := range []time.Duration{0, -12 * time.Hour, 12 * time.Hour} {
			ours := sinceMidnight(s.Ours.In(zone)) + shift
			if s.isNear(written-shift-sinceMidnight(s.Launched.In(zone))) && (shift == 0 || written >= time.Hour && written < 13*time.Hour) {
				return formatClock(parts, ours)
			}
		}
	}
	if written > 0 && s.isNear(written) {
		// It is a TimeSpan that says how long to wait.
		return formatClock(parts, s.Ours.Sub(s.Now))
	}
	return text
}

func formatClock(like []string, length time.Duration) string {
	text := fmt.Sprintf("%s%0*d:%02d:%02d", like[1], len(like[2]), int(length.Hours()), int(length.Minutes())%60, int(length.Seconds())%60)
	if like[5] == "" {
		return text
	}
	fraction := fmt.Sprintf("%09d", length%time.Second)
	return text + like[5][:1] + fraction[:min(len(fraction), len(like[5])-1)]
}

func (s Start) replaceCount(text string) string {
	const secondsTo1970 = 62_135_596_800
	whole, _, _ := strings.Cut(text, ".")
	count, _ := strconv.ParseInt(whole, 10, 64)
	perSecond := map[int]int64{10: 1, 13: 1000, 18: 10_000_000}[len(whole)]
	_, offset := s.Launched.Zone()
	for _, origin := range []int64{0, secondsTo1970, secondsTo1970 + int64(offset)} {
		ahead := count/perSecond - origin - s.Launched.Unix()
		if max(ahead, -ahead) < 1e6 && s.isNear(time.Duration(ahead)*time.Second) {
			return strconv.FormatInt((s.Ours.Unix()+origin)*perSecond, 10)
		}
	}
	return text
}
