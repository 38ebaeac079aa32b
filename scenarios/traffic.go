package scenarios

import (
	"slices"
	"time"
)

// The messages that a report keeps, shared equally among its scenarios.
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
}

// The flags of a row of Traffic.
const (
	HeldFlag        = 1
	WhileFrozenFlag = 2
	// PickedFlag marks a message that the scenario names.
	PickedFlag = 4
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

// KeepTraffic turns a concluded run's messages into its Traffic, as one of so many scenarios.
func (r *Result) KeepTraffic(scenarios int) {
	if r.Run == nil || len(r.Run.Messages) == 0 {
		return
	}
	h, limit := r.Run.History, failingMessages/scenarios
	if r.Verdict == Pass && scenarios > 1 {
		limit = passingMessages / scenarios
	}
	kept := Excerpt(h.Messages, limit, r.Moment(), func(m Message) time.Duration { return m.Sent })
	t := &Traffic{Words: []string{""}, Rows: make([][8]int64, len(kept)), Cut: len(h.Messages) - len(kept)}
	places, room := map[string]int64{"": 0}, max(limit*contentBytes, 16<<10)
	word := func(text string) int64 {
		if _, known := places[text]; !known {
			places[text], t.Words, room = int64(len(t.Words)), append(t.Words, text), room-len(text)
		}
		return places[text]
	}
	// From the end, which is nearest to a failure, in case there is no room for all contents.
	for i, m := range slices.Backward(kept) {
		name, content := h.Describe(m)
		if room < 0 && places[content] == 0 {
			content = ""
		}
		if room < -64<<10 && places[name] == 0 {
			name = "message"
		}
		t.Rows[i] = [8]int64{word(m.From), word(m.To), word(name), word(content), int64(m.Size), int64(m.Sent), int64(max(-1, m.Delivered-m.Sent)), h.flagsOf(m)}
	}
	r.Run.Traffic, h.Messages, h.Describe = t, nil, nil
}

// IsPicked says whether a fault has begun at a message.
func (h *History) IsPicked(m Message) bool {
	return m.Number > 0 && slices.ContainsFunc(h.Incidents, func(i Incident) bool { return i.Message == m.Number })
}

func (h *History) flagsOf(m Message) (flags int64) {
	if h.IsPicked(m) {
		flags |= PickedFlag
	}
	if m.Held {
		flags |= HeldFlag
	}
	if m.WhileFrozen {
		flags |= WhileFrozenFlag
	}
	return flags
}
