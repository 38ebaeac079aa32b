package dadtkv

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/calls/callstest"
)

func TestATransactionIsGuessedInItsUsualForms(t *testing.T) {
	for definitions, want := range map[string]string{
		`message D { string key = 1; google.protobuf.Int32Value value = 2; } message Q { string clientId = 1; repeated string reads = 2; repeated D writes = 3; }
		 message R { repeated D results = 1; } service Peer { rpc PropagateTransaction(Q) returns (R); } service S { rpc TxSubmit(Q) returns (R); }`: "{S.TxSubmit map[clientId:{client} reads:{read} writes.key:{key} writes.value.value:{value}]  map[key:results.key value:results.value.value]}",
		`message Q { repeated string keys = 1; repeated int64 values = 2; repeated string toRead = 3; } message R { repeated string values = 1; }
		 service S { rpc Transaction(Q) returns (R); }`: "{S.Transaction map[keys:{key} toRead:{read} values:{value}]  map[value:values]}",
	} {
		got := callstest.Guess(t, definitions, operations, transactionOp)
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
