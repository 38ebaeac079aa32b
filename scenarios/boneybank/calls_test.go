package boneybank

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios/internal/calls/callstest"
)

func TestADepositIsGuessedInItsUsualForms(t *testing.T) {
	for definitions, want := range map[string]string{
		`message Q { int32 client_id = 1; int32 sequence = 2; float amount = 3; } message R { double balance = 1; bool primary = 2; }
		 service Replica { rpc DepositBackup(Q) returns (R); } service Bank { rpc Deposite(Q) returns (R); }`: "{Bank.Deposite map[amount:{amount} client_id:{client} sequence:{number}]  map[balance:balance primary:primary]}",
		`message Id { int32 clientId = 1; int32 seqNumber = 2; } message Q { Id id = 1; string value = 2; } message R { string status = 1; }
		 service S { rpc Deposit(Q) returns (R); }`: "{S.Deposit map[id.clientId:{client} id.seqNumber:{number} value:{amount}]  map[status:status]}",
		`message Q { string url = 1; double money = 2; } message E {} message R { double balance = 1; }
		 service Bank { rpc Deposit(Q) returns (E); } service Client { rpc Answer(R) returns (E); }`: "{Bank.Deposit map[money:{amount} url:{address}] Client.Answer map[balance:balance]}",
	} {
		got := callstest.Guess(t, definitions, operations, "deposit")
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
