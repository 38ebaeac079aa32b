package marks

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	// A grader's machine may have no database of time zones.
	_ "time/tzdata"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Late is a late policy.
type Late struct {
	Deadline time.Time
	// Zone is that of each time which names none.
	Zone *time.Location
	// Work that is no later than Grace costs nothing. After that each Period that has begun since the deadline costs the Penalty.
	Grace, Period time.Duration
	Penalty       float64
	// IsPercent says that the penalty is a part of the maximum.
	IsPercent bool
	// Work that is later than Limit gets 0. Zero means that there is none.
	Limit time.Duration
}

// HandIn says when work was handed in.
type HandIn struct {
	// At is as a platform or a roster has written it. Without it, work may be known to be OnTime.
	At     string
	OnTime bool
}

// Extension is a later deadline, or more time.
type Extension struct {
	Until time.Time
	More  time.Duration
}

// DeadlineWith is never earlier than the policy's own. The extension may be nil.
func (l *Late) DeadlineWith(e *Extension) time.Time {
	switch {
	case e == nil:
		return l.Deadline
	case e.Until.After(l.Deadline):
		return e.Until
	case e.More%day == 0:
		// So the time of day stays the same when the clocks change.
		return l.Deadline.In(l.Zone).AddDate(0, 0, int(e.More/day))
	}
	return l.Deadline.Add(e.More)
}

func (l *Late) charge(s *sum, work HandIn, extension *Extension) {
	if work.At == "" && work.OnTime {
		return
	}
	at, _, err := ParseTime(work.At, l.Zone)
	switch {
	case work.At == "":
		s.lack("It is not known when this was handed in. Pass a roster that has the present time of each submission.")
		return
	case err != nil:
		s.lack(fmt.Sprintf("The time %q cannot be read. In the roster, write it as 2026-05-15 23:59.", work.At))
		return
	}
	deadline := l.DeadlineWith(extension)
	when := fmt.Sprintf("Handed in on %s, for the deadline %s", at.In(l.Zone).Format(shownTime), deadline.Add(-time.Nanosecond).In(l.Zone).Format(shownTime))
	late := at.Sub(deadline)
	if late < l.Grace {
		if extension != nil && !at.Before(l.Deadline) {
			s.add(0, "", "%s, with an extension", when)
		}
		return
	}
	periods := int(late/l.Period) + 1
	penalty := l.Penalty * float64(periods)
	if l.IsPercent {
		penalty *= s.MaxScore / 100
	}
	if l.Limit > 0 && late >= l.Limit {
		penalty = math.MaxFloat32
	}
	s.add(-s.round(min(penalty, s.Score)), "", "%s: %s late", when, describeLength(time.Duration(periods)*l.Period))
}

const (
	day       = 24 * time.Hour
	shownTime = "2006-01-02 15:04"
)

var (
	length    = lazy.MustCompile(`(?i)^\+?(\d*) ?(d|days?|h|hours?|m|min|minutes?|w|weeks?)$`)
	weekday   = lazy.MustCompile(`^\pL+day,? `)
	zoneMark  = lazy.MustCompile(` ?(Z|UTC|GMT)$`)
	offset    = lazy.MustCompile(` ?([+-]\d\d):?(\d\d)$`)
	clockPart = lazy.MustCompile(`(?i)[ T,]+(?:at )?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?([AP]M)?$`)
)

func describeLength(d time.Duration) string {
	switch {
	case d%day == 0:
		return textfile.Count(int(d/day), "day")
	case d%time.Hour == 0:
		return textfile.Count(int(d/time.Hour), "hour")
	}
	return textfile.Count(int(d/time.Minute), "minute")
}

// ParseLength reads such as "day", "2 days" or "15 min".
func ParseLength(text string) (time.Duration, error) {
	match := length.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil || len(match[1]) > 4 {
		return 0, textfile.Hintf("write it as 2 days, 12 hours or 15 minutes", "%q is no length of time", text)
	}
	count, _ := strconv.Atoi(cmp.Or(match[1], "1"))
	unit := map[byte]time.Duration{'w': 7 * day, 'd': day, 'h': time.Hour, 'm': time.Minute}[strings.ToLower(match[2])[0]]
	return time.Duration(count) * unit, nil
}

// ParseTime reads the forms of ISO 8601, and those of Moodle in English. It gives the beginning and the end of the day,
// the minute or the second that the text names. A date such as 05/06/2026 is refused, since it can mean two.
func ParseTime(text string, zone *time.Location) (from, until time.Time, err error) {
	rest := weekday.ReplaceAllString(strings.Join(strings.Fields(text), " "), "")
	rest = zoneMark.ReplaceAllString(rest, "+00:00")
	match := offset.FindStringSubmatch(rest)
	if match != nil && strings.Contains(strings.TrimSuffix(rest, match[0]), ":") {
		sign, _ := time.ParseDuration(match[1] + "h" + match[2] + "m")
		zone = time.FixedZone("", int(sign.Seconds()))
		rest = strings.TrimSuffix(rest, match[0])
	}
	clock := append(clockPart.FindStringSubmatch(rest), "", "", "")
	rest = strings.TrimSuffix(rest, clock[0]) + " " + clock[1] + strings.ToUpper(clock[2])
	for _, date := range []string{"2006-01-02", "2006/01/02", "2 January 2006", "January 2, 2006", "2 Jan 2006", "Jan 2, 2006"} {
		for layout, unit := range map[string]time.Duration{"": 0, "15:04": time.Minute, "3:04PM": time.Minute, "15:04:05": time.Second, "3:04:05PM": time.Second} {
			from, err = time.ParseInLocation(date+" "+layout, rest, zone)
			switch {
			case err != nil:
			case unit == 0:
				return from, from.AddDate(0, 0, 1), nil
			default:
				return from, from.Add(unit), nil
			}
		}
	}
	return from, until, textfile.Hintf("write it as 2026-05-15 23:59", "%q is no time", text)
}
