// Package races finds the other orders in which a run's messages could have passed. Two orders are
// equivalent if every server receives the same messages in the same order, so only two messages to
// one server can race. This is dynamic partial-order reduction.
package races

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// Script names the links of a run's first messages.
type Script = []scenarios.Link

// ScriptOf repeats some moves.
func ScriptOf(moves []scenarios.Move) Script {
	script := make(Script, len(moves))
	for i, move := range moves {
		script[i] = move.Link
	}
	return script
}

// Reversals has a script for each race of a run, in which the loser wins. The stopped server, if any,
// had only some of its messages pass, so those race with each other too.
func Reversals(moves []scenarios.Move, stopped string) (scripts []Script) {
	for first, move := range moves {
		if script := reverseAtReceiver(moves, first); script != nil {
			scripts = append(scripts, script)
		}
		for _, other := range move.Others {
			if move.From == stopped && other.From == stopped && !passesLater(moves, first, other) {
				scripts = append(scripts, append(ScriptOf(moves[:first]), other))
			}
		}
	}
	return scripts
}

// reverseAtReceiver lets the receiver's next message come first, unless the first one caused it.
func reverseAtReceiver(moves []scenarios.Move, first int) Script {
	script, winner := ScriptOf(moves[:first]), moves[first]
	// affectedAt holds, by server, the move from which on it may know of the winner.
	affectedAt := map[string]int{winner.To: first}
	for place := first + 1; place < len(moves) && moves[place].Round == winner.Round; place++ {
		move := moves[place]
		since, senderKnows := affectedAt[move.From]
		isCaused := senderKnows && since < move.After
		_, receiverKnows := affectedAt[move.To]
		switch {
		case move.To == winner.To && (isCaused || move.From == winner.From):
			return nil
		case move.To == winner.To:
			return append(script, move.Link)
		case receiverKnows:
		case isCaused:
			affectedAt[move.To] = place
		default:
			script = append(script, move.Link)
		}
	}
	return nil
}

// passesLater does not count the sender's last move of the round, which may be the one that stopped it.
func passesLater(moves []scenarios.Move, after int, link scenarios.Link) bool {
	var sent Script
	for _, move := range moves[after+1:] {
		if move.Round == moves[after].Round && move.From == link.From {
			sent = append(sent, move.Link)
		}
	}
	return len(sent) > 0 && slices.Contains(sent[:len(sent)-1], link)
}

// Class is what equivalent orders have in common: whom each server heard in turn, and to whom the stopped server sent in turn.
type Class map[scenarios.Link][]string

// ClassOf takes the server that stops, or "".
func ClassOf(script Script, stopped string) Class {
	class := Class{}
	for _, link := range script {
		in, out := scenarios.Link{To: link.To}, scenarios.Link{From: link.From}
		class[in] = append(class[in], link.From)
		if link.From == stopped {
			class[out] = append(class[out], link.To)
		}
	}
	return class
}

// BeginsWith says whether some order of the class begins with one of another.
func (c Class) BeginsWith(start Class) bool {
	for key, peers := range start {
		if len(peers) > len(c[key]) || !slices.Equal(peers, c[key][:len(peers)]) {
			return false
		}
	}
	return true
}
