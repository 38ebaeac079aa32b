package dadtkv

var hints = map[string]string{
	"contract": "A reply contains the keys that were read and have a value. If the transaction aborted, it contains only the key abort. A " +
		"lease request must name its sender.",
	"one-list": "An epoch is sent only once Paxos has decided it. A new leader must adopt the value that was accepted with the " +
		"highest ballot, and quorums are majorities.",
	"epoch": "Each slot has at most one Paxos instance. It orders only requests that are not in an earlier epoch, each with the keys that " +
		"it asked for.",
	"majority": "Nothing may be decided or committed before a majority of the whole tier has accepted it. Crashed and suspected servers " +
		"count in the size of the tier. A call that ends with an exception is not an acknowledgement. This also applies to read-only " +
		"transactions.",
	"lease": "A transaction needs a lease on every key that it reads or writes.",
	serializableRule: "Transactions must take effect in one order that respects real time, and an aborted transaction must have no " +
		"effect. Apply writes in the order of their leases. Take a lease from a suspected manager only after a majority has promised to " +
		"refuse that manager under the lease (fencing), and after the outcome of its open transaction is decided.",
	"abort": "A transaction may abort only for a reason, such as a lease that was taken away. Otherwise it must wait for its lease.",
	"output": "In submission.yaml, console.replies needs a pattern for every way in which a client reports the end of a transaction. " +
		"A client must print one such line for each transaction, and must wait as long as its script says.",
	"due": "When each tier has a majority and all crashed servers are suspected, every request must be in an epoch by the next slot, and " +
		"every lease must become available. Check for a residual lease that is not released, a lease held by a crashed manager, an epoch " +
		"that was dropped, and a leader that is never replaced.",
}
