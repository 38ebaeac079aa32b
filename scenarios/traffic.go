package scenarios

import (
	"slices"
	"sync/atomic"
	"time"
)

// The messages that a report keeps.
const (
	passingMessages = 20_000
	failingMessages = 200_000
	// contentBytes for each of those is the room for what they say.
	contentBytes = 24
)

// Traffic is a run's messages as a report stores them.
type Traffic struct {
	// Words holds every text once, starting with "".
	Words []string `json:"words"`
	// Rows has for each message: sender, receiver, name and content as places in Words; size in
	// bytes; when it was sent; how long it took, or -1 if it never arrived; and its flags.
	Rows [][8]int64 `json:"rows"`
	// Cut counts the messages that are left out.
	Cut int `json:"cut,omitempty"`
	// Gaps says where those were.
	Gaps []Gap `json:"gaps,omitempty"`
}

// Gap is a stretch of a run whose messages are left out.
type Gap struct {
	From     time.Duration `json:"from"`
	To       time.Duration `json:"to"`
	Messages int           `json:"messages"`
}

// TrafficRoom shares out what one report keeps. It is safe for concurrent use.
type TrafficRoom struct {
	// Scenarios counts those of the report.
	Scenarios int
	// spent counts the messages that failing scenarios have kept.
	spent atomic.Int64
}

// take gives a scenario's limit. Nobody knows yet how many will fail, so each that does may have half of what is left.
func (room *TrafficRoom) take(verdict Verdict, messages int) int {
	if room.Scenarios <= 1 {
		return failingMessages
	}
	if verdict == Pass {
		return passingMessages / room.Scenarios
	}
	limit := max(failingMessages/room.Scenarios, (failingMessages-int(room.spent.Load()))/2)
	room.spent.Add(int64(min(limit, messages)))
	return limit
}

// The flags of a row of Traffic.
const (
	HeldFlag        = 1
	WhileFrozenFlag = 2
	// PickedFlag marks a message that the scenario names.
	PickedFlag = 4
	// CitedFlag marks one that a clue names.
	CitedFlag = 8
)

// Excerpt keeps up to limit items: the first ones, and those that lead up to a moment. A moment of
// 0 stands for the end. The items are in the order of their times.
func Excerpt[T any](items []T, limit int, moment time.Duration, timeOf func(T) time.Duration) []T {
	if len(items) <= limit {
		return items
	}
	end := len(items)
	if after := slices.IndexFunc(items, func(item T) bool { return timeOf(item) > moment }); moment > 0 && after >= 0 {
		end = min(end, max(limit, after+limit/8))
	}
	head := limit / 4
	return slices.Concat(items[:head], items[end-(limit-head):end])
}

// Moment is when the first finding happened, or 0.
func (r *Result) Moment() time.Duration {
	if len(r.Findings) == 0 {
		return 0
	}
	return r.Findings[0].Moment
}

// KeepTraffic turns a concluded run's messages into its Traffic.
func (r *Result) KeepTraffic(room *TrafficRoom) {
	if r.Run == nil || len(r.Run.Messages) == 0 {
		return
	}
	h := r.Run.History
	limit := room.take(r.Verdict, len(h.Messages))
	kept, gaps := h.excerpt(limit, r.Moment())
	t := &Traffic{Words: []string{""}, Rows: make([][8]int64, len(kept)), Cut: len(h.Messages) - len(kept), Gaps: gaps}
	places, left := map[string]int64{"": 0}, max(limit*contentBytes, 16<<10)
	word := func(text string) int64 {
		if _, known := places[text]; !known {
			places[text], t.Words, left = int64(len(t.Words)), append(t.Words, text), left-len(text)
		}
		return places[text]
	}
	// From the end, which is nearest to a failure, in case there is no room for all contents.
	for i, m := range slices.Backward(kept) {
		name, content := h.Describe(m)
		if left < 0 && places[content] == 0 {
			content = ""
		}
		if left < -64<<10 && places[name] == 0 {
			name = "message"
		}
		t.Rows[i] = [8]int64{word(m.From), word(m.To), word(name), word(content), int64(m.Size), int64(m.Sent), int64(max(-1, m.Delivered-m.Sent)), h.flagsOf(m)}
	}
	r.Run.Traffic, h.Messages, h.Describe = t, nil, nil
}

// excerpt keeps about limit messages, and all that are cited.
func (h *History) excerpt(limit int, moment time.Duration) (kept []Message, gaps []Gap) {
	places := make([]int, len(h.Messages))
	for place := range places {
		places[place] = place
	}
	places = Excerpt(places, limit, moment, func(place int) time.Duration { return h.Messages[place].Sent })
	isInGap := false
	for place, m := range h.Messages {
		_, isKept := slices.BinarySearch(places, place)
		switch {
		case isKept || h.isCited(m):
			kept = append(kept, m)
			isInGap = false
		case isInGap:
			gaps[len(gaps)-1].To = m.Sent
			gaps[len(gaps)-1].Messages++
		default:
			gaps = append(gaps, Gap{From: m.Sent, To: m.Sent, Messages: 1})
			isInGap = true
		}
	}
	return kept, gaps
}

func (h *History) isCited(m Message) bool {
	return m.Number > 0 && slices.Contains(h.Cited, m.Number)
}

// IsPicked says whether a fault has begun at a message.
func (h *History) IsPicked(m Message) bool {
	return m.Number > 0 && slices.ContainsFunc(h.Incidents, func(i Incident) bool { return i.Message == m.Number })
}

func (h *History) flagsOf(m Message) (flags int64) {
	if h.IsPicked(m) {
		flags |= PickedFlag
	}
	if h.isCited(m) {
		flags |= CitedFlag
	}
	if m.Held {
		flags |= HeldFlag
	}
	if m.WhileFrozen {
		flags |= WhileFrozenFlag
	}
	return flags
}
