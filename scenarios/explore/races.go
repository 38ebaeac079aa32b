package explore

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// orderScript names the links of a run's first messages.
type orderScript = []scenarios.Link

// scriptOf repeats some moves.
func scriptOf(moves []scenarios.Move) orderScript {
	script := make(orderScript, len(moves))
	for i, move := range moves {
		script[i] = move.Link
	}
	return script
}

// reversalsOf has a script for each race of a run, in which the loser wins. The stopped server, if any,
// had only some of its messages pass, so those race with each other too.
func reversalsOf(moves []scenarios.Move, stopped string) (scripts []orderScript) {
	for first, move := range moves {
		if script := reverseAtReceiver(moves, first); script != nil {
			scripts = append(scripts, script)
		}
		for _, other := range move.Others {
			if move.From == stopped && other.From == stopped && !passesLater(moves, first, other) {
				scripts = append(scripts, append(scriptOf(moves[:first]), other))
			}
		}
	}
	return scripts
}

// reverseAtReceiver lets the receiver's next message come first, unless the first one caused it.
func reverseAtReceiver(moves []scenarios.Move, first int) orderScript {
	script, winner := scriptOf(moves[:first]), moves[first]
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
	var sent orderScript
	for _, move := range moves[after+1:] {
		if move.Round == moves[after].Round && move.From == link.From {
			sent = append(sent, move.Link)
		}
	}
	return len(sent) > 0 && slices.Contains(sent[:len(sent)-1], link)
}

// orderClass is what equivalent orders have in common: whom each server heard in turn, and to whom the stopped server sent in turn.
type orderClass map[scenarios.Link][]string

// classOf takes the server that stops, or "".
func classOf(script orderScript, stopped string) orderClass {
	class := orderClass{}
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
func (c orderClass) BeginsWith(start orderClass) bool {
	for key, peers := range start {
		if len(peers) > len(c[key]) || !slices.Equal(peers, c[key][:len(peers)]) {
			return false
		}
	}
	return true
}
