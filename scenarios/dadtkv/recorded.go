package dadtkv

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func readOperation(fields scenarios.Fields, answered bool) (request scenarios.Request, answer scenarios.Answer, err error) {
	if op := fields["op"]; op == statusOp {
		return statusRequest, answer, nil
	} else if op != transactionOp {
		return request, answer, textfile.Unknown("op", op, []string{transactionOp, statusOp})
	}
	var t transaction
	if json.Unmarshal([]byte(cmp.Or(fields["reads"], "[]")), &t.reads) != nil || json.Unmarshal([]byte(cmp.Or(fields["writes"], "[]")), &t.writes) != nil {
		return request, answer, textfile.Hintf(`write them as ["a"] and [{"key":"b","value":1}]`, "reads or writes is not a valid list")
	}
	// A missing value would pass for 0.
	var given []struct{ Value *int64 }
	if _ = json.Unmarshal([]byte(fields["writes"]), &given); slices.ContainsFunc(given, func(w struct{ Value *int64 }) bool { return w.Value == nil }) {
		return request, answer, textfile.Hintf("give it a whole number", "a write has no value")
	}
	// The closing reads may be longer than a script's transactions.
	request, _ = t.request()
	for _, key := range keysOf(&scenarios.Operation{Request: request}) {
		err = cmp.Or(err, checkKey(key))
	}
	if err != nil || !answered {
		return request, answer, err
	}
	read, err := parseValues(fields[valuesField])
	switch outcome, _ := parseResult(cmp.Or(fields[outcomeField], "?")); {
	case err != nil:
	case outcome == abort:
		answer.Result = scenarios.Fields{outcomeField: abort}
	case outcome != commit:
		err = textfile.Hintf("write commit or abort", "the answered transaction has no outcome")
	case !slices.Equal(slices.Sorted(maps.Keys(read)), slices.Compact(slices.Sorted(slices.Values(t.reads)))):
		err = textfile.Hintf("list each, as in x=1, y=absent", "the values are not those of the keys that were read")
	default:
		answer.Result = committed(read)
	}
	return request, answer, err
}
