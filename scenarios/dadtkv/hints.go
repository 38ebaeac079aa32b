package dadtkv

var hints = map[string]string{
	"contract": "A reply has the keys that were read and have a value, or else only the key abort. A lease request names its sender.",
	"one-list": "An epoch is sent only once Paxos has decided it. A new leader must adopt the value that was accepted with the " +
		"highest ballot, and quorums are majorities.",
	"epoch": "Each slot has one Paxos instance at most. It orders requests that are in no earlier epoch, with the keys that they were made for.",
	"majority": "Nothing is decided or committed before a majority of the whole tier, crashed and suspected members counted, has " +
		"really taken it. An exception is no acknowledgement. That goes for transactions that only read, too.",
	"lease": "A transaction needs a lease on every key that it reads or writes.",
	serializableRule: "Transactions take effect in one order that respects real time, and an abort leaves no trace. Apply writes in the order " +
		"of their leases, and take a lease from a suspect only after fencing it at a majority and settling its open transaction.",
	"expectation": "A request is in the epoch of its own slot or of the next. A lease that nobody waits for serves further transactions " +
		"at once, and one that is waited for is released.",
	"abort": "A transaction aborts only for a reason, such as a lease that was taken away. Without one it waits for its lease.",
	"output": "In submission.yaml, console.replies needs a pattern for every way in which a client reports the end of a transaction. " +
		"A client prints one such line for each, and keeps to its script's waits.",
	"due": "With a majority in each tier, and the crashed suspected, every request is in the next slot's epoch and every lease comes free. " +
		"Look for a residual lease that is not released, a crashed holder's lease, an epoch that was dropped, and a leader that is never replaced.",
}
