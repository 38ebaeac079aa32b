package scenarios

// MaxMoves ends the Order of servers that never stop talking. Their messages then pass freely.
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

// Move is a message that has passed under an Order.
type Move struct {
	Link
	// After counts the moves that had been made when the message was sent.
	After int
	// Round counts the times that no message was left. Clients and slots go on only then.
	Round int
	// Others lists the further links on which a message was ready.
	Others []Link
}
