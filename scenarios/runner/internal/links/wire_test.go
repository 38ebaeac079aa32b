package links

import (
	"math/rand/v2"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
)

func TestMessagesAreDescribedWithAndWithoutTheirTypes(t *testing.T) {
	payload, _ := proto.Marshal(&boneybankpb.BankRequest{Client: "7\n", Number: 2, Amount: "10.5"})
	for method, want := range map[string]string{
		boneybankpb.Bank_Deposit_FullMethodName: `Deposit client: "7\n", number: 2, amount: "10.5"`,
		"/their.Own/Tentative":                  `Tentative #1: (2 bytes), #2: 2, #4: "10.5"`,
	} {
		if name, content := new(Dictionary).Describe(method, false, payload); name+" "+content != want {
			t.Errorf("got %s %s", name, content)
		}
	}
}

func TestAnyBytesGetAShortDescription(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		payload := []byte(strings.Repeat(anyPrefix, random.IntN(2)))
		for range random.IntN(3000) {
			payload = append(payload, byte(random.IntN(1<<random.IntN(9))))
		}
		Symbols("", payload, map[string]bool{})
		for _, method := range []string{boneybankpb.Bank_Deposit_FullMethodName, ""} {
			if _, content := new(Dictionary).Describe(method, true, payload); len(content) > maxContentBytes+len("…") {
				t.Fatalf("%x gives %d bytes", payload, len(content))
			}
		}
	}
}
