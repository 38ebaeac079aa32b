package dadtkv

import (
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
)

// breach tells a story of TM1 and LM1 in slot 2: "ask KEY", "epoch N KEY", and transactions, whose reply follows a colon.
func breach(story string, crashed ...string) string {
	s := &scenarios.Scenario{Schedule: scenarios.Schedule{{}, {Crashed: crashed}}, Servers: []scenarios.Server{{ID: "TM1", Role: tm}, {ID: "LM1", Role: lm}}}
	story, suspected := strings.CutPrefix(story, "suspect TM1; ")
	if suspected {
		s.Schedule[0].Suspected = []string{"TM1"}
		s.Servers = append(s.Servers, scenarios.Server{ID: "TM2", Role: tm})
	}
	h := &scenarios.History{}
	for i, line := range strings.Split(story, "; ") {
		words := strings.Fields(line)
		lease := &dadtkvpb.Lease{Manager: "TM1", Number: 1, Keys: words[len(words)-1:]}
		op := &scenarios.Operation{Origin: scenarios.FromServer, Client: "TM1", Call: time.Duration(2 * i), Slot: 2}
		switch words[0] {
		case "ask":
			op.Request = driver{}.Overhear(lease)
		case "epoch":
			op.Request = driver{}.Overhear(&dadtkvpb.Epoch{Number: int64(words[1][0] - '0'), Leases: []*dadtkvpb.Lease{lease}})
		default:
			text, key, hasValue := strings.Cut(line, ": ")
			reply := &dadtkvpb.TxReply{}
			if hasValue {
				reply.Values = []*dadtkvpb.DadInt{{Key: key, Value: 1}}
			}
			op.Origin, op.Server = scenarios.FromClient, "TM1"
			op.Request, _ = parseRequest(text)
			answer := driver{}.Answer(op.Request, reply)
			answer.From, answer.At, answer.Slot = "TM1", op.Call+1, 2
			op.Answers = []scenarios.Answer{answer}
		}
		h.Operations = append(h.Operations, op)
	}
	return append(check.All(Assignment.Rules, s, h), scenarios.Finding{})[0].Rule
}

func TestRules(t *testing.T) {
	const leased = "ask x; epoch 1 x; "
	for story, want := range map[string]string{
		leased + "epoch 1 x; read x; write x=1; read x: x":       "",
		leased + "write x=1: abort; read x":                      "abort",
		"suspect TM1; " + leased + "write x=1: abort; read x":    "",
		"suspect TM1; " + leased + "write x=1: abort; read x: x": serializableRule,
		leased + "write x=1; read x":                             serializableRule,
		leased + "read x: y":                                     "contract",
		leased + "write y=1":                                     "lease",
		leased + "epoch 1 y":                                     "one-list",
		leased + "epoch 2 x":                                     "epoch",
		"ask x; epoch 3 x":                                       "epoch",
		"ask x; epoch 1 y":                                       "epoch",
	} {
		if got := breach(story); got != want {
			t.Errorf("%s: got %q, want %q", story, got, want)
		}
	}
	for _, crashed := range []string{"TM1", "LM1"} {
		if got := breach(leased+"read x", crashed); got != "majority" {
			t.Errorf("without %s: got %q", crashed, got)
		}
	}
}

func TestARecordedWriteNeedsItsValue(t *testing.T) {
	for writes, valid := range map[string]bool{`[{"key":"x","value":0}]`: true, "": true, `[{"key":"x","value":null}]`: false, `[{"key":"x"}]`: false} {
		if _, _, err := readOperation(scenarios.Fields{"op": transactionOp, "writes": writes}, false); (err == nil) != valid {
			t.Errorf("%s: %v", writes, err)
		}
	}
}
