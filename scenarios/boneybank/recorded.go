package boneybank

import (
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func readOperation(fields scenarios.Fields, answered bool) (request scenarios.Request, answer scenarios.Answer, err error) {
	if fields["op"] != compareAndSwap {
		return ledger.ReadOperation(fields, answered)
	}
	if request, err = parseRequest(compareAndSwap + "(" + fields[slotField] + ", " + fields[proposalField] + ")"); err != nil || !answered {
		return request, answer, err
	}
	value, err := strconv.Atoi(fields[ledger.ValueField])
	if err != nil {
		err = textfile.Hintf("add the slot's value", "the answered %s has no number for its value", compareAndSwap)
	}
	return request, scenarios.Answer{Result: scenarios.Fields{ledger.ValueField: strconv.Itoa(value)}}, err
}
