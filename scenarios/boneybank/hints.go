package boneybank

var hints = map[string]string{
	"contract": `Money is an exact decimal with a point, such as "10.5", whatever the machine's locale. ` +
		`A refused withdrawal has value "0".`,
	"frozen": "A frozen server sends nothing and answers nothing but Control, from the moment it replies to BeginSlot. " +
		"Keep calls waiting or end them with UNAVAILABLE, and stop your own senders and retries too.",
	"one-value": "A slot keeps the first value that Paxos decides for it. A promise must report the ballot under which " +
		"a value was accepted, a new leader must adopt the value with the highest such ballot, and quorums are majorities.",
	"proposed": "compareAndSwap returns a value that some caller had proposed for that very slot.",
	"election": "When a slot begins, a bank server proposes the lowest bank server that it does not suspect. " +
		"It never proposes for a slot that is yet to come.",
	"majority": "Nothing is decided or committed before a majority of the whole group, frozen members counted, has " +
		"acknowledged it. That goes for reads too.",
	"lease": "A lease ends with its slot. Until Boney has named the primary of the new slot, nobody orders anything, " +
		"not even a read.",
	"linearizable": "All operations, reads too, take effect in one order that respects real time. Look at reads that are " +
		"answered locally, at two commands under one sequence number, and at what a new primary recovers in its cleanup.",
	"equal-answers": "Every replica executes the same commands in the same order, and replies with the balance at the " +
		"operation's place in that order, however late the request reaches it.",
	"exactly-once": "An operation is named by client and number, and is executed once, even if it is sent again or gets " +
		"two sequence numbers. One that was answered survives every change of primary.",
	"output": "In submission.yaml, console.replies needs a pattern for every kind of reply that a client prints. " +
		"A client prints each reply as it comes, and keeps to its script's waits.",
	"due": "With a majority awake and a leader that is not frozen, an answer must come. Look for a message that is not " +
		"sent again after a freeze, a leader that does not try again after losing a ballot, and a gap in the sequence numbers.",
}
