package boneybank

var hints = map[string]string{
	"contract": `Money is an exact decimal with a point, such as "10.5", whatever the machine's locale. ` +
		`A refused withdrawal has value "0".`,
	"frozen": "From the moment a frozen server replies to BeginSlot, it must send nothing and answer only Control calls. Keep incoming " +
		"calls waiting or end them with UNAVAILABLE, and also stop your own senders and retries.",
	"one-value": "A slot keeps the first value that Paxos decides for it. A promise must report the ballot under which " +
		"a value was accepted, a new leader must adopt the value with the highest such ballot, and quorums are majorities.",
	"proposed": "compareAndSwap returns a value that some caller had proposed for the same slot.",
	"election": "When a slot begins, a bank server proposes the lowest bank server that it does not suspect. " +
		"It never proposes for a slot that has not begun.",
	"majority": "Nothing may be decided or committed before a majority of the whole group has acknowledged it. Frozen servers count in " +
		"the size of the group. This also applies to reads.",
	"lease": "A lease ends when its slot ends. Until Boney has named the primary of the new slot, no server may order any operation, not " +
		"even a read.",
	"linearizable": "All operations, including reads, must take effect in one order that respects real time. Check for reads that are " +
		"answered locally and for two commands with the same sequence number. Also check what a new primary recovers in its cleanup.",
	"equal-answers": "Every replica must execute the same commands in the same order. It replies with the balance at the operation's " +
		"position in that order, even if the request reaches it late.",
	"exactly-once": "An operation is identified by its client and its number. It must be executed only once, even if it is sent again or " +
		"gets two sequence numbers. An operation that was answered must survive every change of primary.",
	"output": "In submission.yaml, console.replies needs a pattern for every kind of reply that a client prints. " +
		"A client must print each reply when it arrives, and must wait as long as its script says.",
	"due": "When a majority is awake and the leader is not frozen, the request must be answered. Check for a message that is not sent " +
		"again after a freeze, a leader that does not retry after losing a ballot, and a gap in the sequence numbers.",
}
