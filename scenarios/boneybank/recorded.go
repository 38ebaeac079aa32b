package boneybank

import (
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func readOperation(fields scenarios.Fields, answered bool) (request scenarios.Request, answer scenarios.Answer, err error) {
	results := []string{balanceField}
	switch op := fields["op"]; op {
	case withdraw:
		results = append(results, valueField)
		fallthrough
	case deposit, read:
		request, err = bankRequest(op, fields[accountField], fields[amountField])
	case compareAndSwap:
		results = []string{valueField}
		request, err = parseRequest(op + "(" + fields[slotField] + ", " + fields[proposalField] + ")")
	default:
		err = textfile.Unknown("op", op, []string{deposit, withdraw, read, compareAndSwap})
	}
	if err != nil || !answered {
		return request, answer, err
	}
	answer.Result = make(scenarios.Fields, len(results))
	answer.Seq, _ = strconv.ParseInt(fields["seq"], 10, 64)
	for _, name := range results {
		number, ok := repliedNumber(fields[name])
		if !ok {
			return request, answer, textfile.Hintf(`write money as a decimal string, such as "10.5"`, "the answered %s has no number for %q", request.Op, name)
		}
		answer.Result[name] = number.String()
	}
	return request, answer, nil
}
