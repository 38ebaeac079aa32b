package scenarios

import (
	"bytes"
	"path"
	"strings"
)

// MaxMoves is the most messages of a run that wait for their turn. It ends the order of servers that never stop talking.
const MaxMoves = 400

// Order says which message passes next, whenever the servers have done all that they can.
type Order struct {
	// First names the links of the first messages. After those, the newest message passes first.
	First []Link
}

// Link is one direction between two servers.
type Link struct {
	From, To string
}

func (l Link) String() string {
	return l.From + " to " + l.To
}

// Pick names one message on each link of a fault. It counts from the fault's start, and only the messages with
// its Name. So other traffic, such as heartbeats, does not shift it.
type Pick struct {
	// Name is "" for any message.
	Name string `json:"name,omitempty"`
	// Place counts from 1.
	Place int `json:"place"`
}

// Passage is a message between two servers that has been delivered.
type Passage struct {
	Link
	Name string
	Slot int
}

const (
	// MaxNameBytes bounds the name of a message.
	MaxNameBytes = 60
	// namedBytes of a message are searched for packed types.
	namedBytes = 16 << 10
	anyPrefix  = "type.googleapis.com/"
)

// MessageNames needs no .proto. It gives the types that a message has packed in a google.protobuf.Any, or else its
// method, such as "Accept" or "Accept reply". A name has only letters, digits, "_" and a space, so a feature can quote it.
func MessageNames(method string, isResponse bool, payload []byte) (names []string) {
	parts := bytes.Split(payload[:min(len(payload), namedBytes)], []byte(anyPrefix))
	for _, part := range parts[1:] {
		names = append(names, lastWord(string(part[:min(len(part), 4*MaxNameBytes)])))
	}
	switch {
	case names != nil:
		return names
	case isResponse:
		return []string{lastWord(path.Base(method)) + " reply"}
	}
	return []string{lastWord(path.Base(method))}
}

// lastWord is the end of the dotted name with which a text begins.
func lastWord(text string) string {
	end := strings.IndexFunc(text+" ", func(r rune) bool { return r != '.' && !IsNameRune(r) })
	word := text[strings.LastIndexByte(text[:end], '.')+1 : end]
	if word == "" {
		return "unnamed"
	}
	return word[:min(len(word), MaxNameBytes-len(" reply"))]
}

// IsNameRune says whether a word of a message's name may have a character.
func IsNameRune(r rune) bool {
	return r == '_' || '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}
